// The host of the model-based tester; main.lua has its usage. It runs each script in a process and
// a Lua state of its own, so that a crash, a hang or a leak is one more failure that can be shrunk.
#include "../c/check.h"
#include "../c/small_tuning.h"
#include "../c/states.h"

#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LONGEST_SCRIPT = 120 }; // seconds; most take a few hundredths

// Blocks are aligned to 8 bytes and to 16 by turns, also as they grow.
typedef struct {
  size_t bytes, calls;
} heap;

static void *allocate(void *data, void *block, size_t old_size, size_t new_size) {
  heap *const h = data;
  if (!block) old_size = 0;
  char *const start = new_size ? malloc(new_size + 8) : NULL;
  char *const moved = start ? start + 8 * (h->calls++ % 2) : NULL;
  if (moved && block) memcpy(moved, block, MIN(old_size, new_size));
  if (block) free((char *)block - (uintptr_t)block % 16);
  h->bytes += new_size - old_size;
  return moved;
}

// Takes the limit on memory, and the maximum timeout.
static int set_limits(lua_State *L) {
  plsat_context *const ctx = plsat_lua_context(L);
  if (ctx) plsat_set_memory_limit(ctx, (size_t)luaL_checkinteger(L, 1));
  if (ctx) plsat_set_max_timeout(ctx, luaL_checknumber(L, 2));
  return 0;
}

static int memory_used(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)plsat_memory_used(plsat_lua_context(L)));
  return 1;
}

static int interrupt(lua_State *L) {
  plsat_interrupt(plsat_lua_context(L));
  return 0;
}

static int shrink_tuning(lua_State *L) {
  static tuning small;
  use_small_tuning(plsat_lua_context(L), &small, (uint64_t)luaL_checkinteger(L, 1), true);
  return 0;
}

// An error would be lost in a finalizer, or caught.
static int fail(lua_State *L) {
  fprintf(stderr, "%s\n", luaL_tolstring(L, 1, NULL));
  _exit(1);
}

#if LUA_VERSION_NUM >= 504 // before that, the error of a finalizer is raised wherever it ran
static lua_Integer clause_warnings;

static int count_clause_warnings(lua_State *L) {
  lua_pushinteger(L, clause_warnings);
  return 1;
}

// Any other warning is a failure.
static void on_warning(void *data, const char *message, int continues) {
  (void)data;
  if (strstr(message, "is taken as a clause")) {
    clause_warnings++;
    return;
  }
  fputs(message, stderr);
  if (!continues) _exit(1);
}
#endif

static lua_State *open_state(lua_State *L) {
  CHECK(L);
  luaL_openlibs(L);
  lua_getglobal(L, "package");
  lua_pushliteral(L, SPEC_FOLDER "/?.lua");
  lua_setfield(L, -2, "path");
  CHECK(!luaL_dostring(L, "require 'support.older'"));
  return L;
}

static _Noreturn void play(const char *script) {
  static const luaL_Reg controls[] = {
    {"set_limits", set_limits},
    {"memory_used", memory_used},
    {"interrupt", interrupt},
    {"shrink_tuning", shrink_tuning},
    {"fail", fail},
#if LUA_VERSION_NUM >= 504
    {"clause_warnings", count_clause_warnings},
#endif
    {NULL, NULL}
  };
  alarm(LONGEST_SCRIPT);
  heap h = {0};
  lua_State *const L = open_state(new_state(allocate, &h));
#if LUA_VERSION_NUM >= 504
  lua_setwarnf(L, on_warning, NULL);
#endif
  pl_push_loaded(L);
  lua_newtable(L);
  for (const luaL_Reg *control = controls; control->name; control++) {
    lua_pushcfunction(L, control->func);
    lua_setfield(L, -2, control->name);
  }
  lua_setfield(L, -2, "host");
  lua_getglobal(L, "package");
  lua_getfield(L, -1, "preload");
  lua_pushcfunction(L, luaopen_plsat);
  lua_setfield(L, -2, "plsat");

  CHECK(!luaL_loadstring(L, "require 'model.play' (...)"));
  lua_pushstring(L, script);
  if (lua_pcall(L, 1, 0, 0)) {
    fprintf(stderr, "%s\n", luaL_tolstring(L, -1, NULL));
    _exit(1);
  }
  lua_close(L);
  CHECK(h.bytes == 0);
#ifdef PLSAT_COVERAGE
  exit(0); // NOLINT(concurrency-mt-unsafe): writes the counts
#endif
  _exit(0);
}

// Returns nothing if the script passes, and otherwise what its process said.
static int run_script(lua_State *L) {
  const char *const script = luaL_checkstring(L, 1);
  int ends[2];
  CHECK(!pipe(ends) && !fflush(NULL));
  const pid_t child = fork();
  CHECK(child >= 0);
  if (!child) {
    dup2(ends[1], STDERR_FILENO);
    play(script);
  }

  close(ends[1]);
  luaL_Buffer said;
  luaL_buffinit(L, &said);
  for (ssize_t size = 0; (size = read(ends[0], luaL_prepbuffer(&said), LUAL_BUFFERSIZE)) > 0;)
    luaL_addsize(&said, (size_t)size);
  close(ends[0]);
  luaL_pushresult(&said);

  int status = 0;
  CHECK(waitpid(child, &status, 0) == child);
  if (WIFSIGNALED(status))
    lua_pushfstring(L, "%skilled by signal %d", lua_tostring(L, -1), WTERMSIG(status));
  return status != 0;
}

int main(int count, char **arguments) {
  lua_State *const L = open_state(luaL_newstate());
  CHECK(!luaL_dostring(L, "return assert(loadfile [[" SPEC_FOLDER "/model/main.lua]])"));
  lua_pushcfunction(L, run_script);
  for (int i = 1; i < count; i++) lua_pushstring(L, arguments[i]);
  const bool broke = lua_pcall(L, count, 1, 0) != LUA_OK;
  if (broke) fprintf(stderr, "%s\n", luaL_tolstring(L, -1, NULL));
  const bool passed = !broke && lua_toboolean(L, -1);
  lua_close(L);
  return !passed;
}
