// A game-like host. It runs a user's rule script in a sandbox, and keeps its frames coming while
// the script solves.
//   example_host examples/host/rules.lua
#include <lauxlib.h>
#include <lualib.h>
#include <plsat_lua.h>
#include <stdio.h>
#include <time.h>

static double now(void) {
  struct timespec time;
  timespec_get(&time, TIME_UTC);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

// With no io or os library, plsat denies the script files and processes too.
static lua_State *open_sandbox(void) {
  lua_State *const L = luaL_newstate();
  if (!L) return NULL;
  luaL_requiref(L, LUA_TABLIBNAME, luaopen_table, 1);
  luaL_requiref(L, "plsat", luaopen_plsat, 1);
  lua_settop(L, 0);
  plsat_context *const ctx = plsat_lua_context(L);
  plsat_set_memory_limit(ctx, 64 << 20);
  plsat_set_max_timeout(ctx, 30);
  return L;
}

int main(int count, char **arguments) {
  if (count != 2) return fputs("usage: example_host RULES.lua\n", stderr), 1;
  lua_State *const L = open_sandbox();
  if (!L) return 1;
  lua_State *const script = lua_newthread(L);
  int status = luaL_loadfilex(script, arguments[1], "t"), frames = 0, results = 0;
  double longest = 0;
  for (bool running = status == LUA_OK; running; frames++) {
    const double start = now();
    status = lua_resume(script, L, 0, &results);
    running = status == LUA_YIELD;
    // A game would draw its frame here.
    if (now() - start > longest) longest = now() - start;
  }
  const char *const said =
      lua_gettop(script) && lua_isstring(script, -1) ? lua_tostring(script, -1) : "(nothing)";
  if (status == LUA_OK)
    printf("%s\n%d frames; the longest took %.1f ms\n", said, frames, 1000 * longest);
  else
    fprintf(stderr, "the script failed: %s\n", said);
  lua_close(L);
  return status != LUA_OK;
}
