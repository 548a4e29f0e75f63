#include "binding/interpreter.h"

#include "binding/helpers.h"
#include "plsat_lua.h"

#include <stdio.h>

typedef struct {
  int count, at;
  char **arguments;
} command_line;

interpreter *pl_interpreter_new(void) { return luaL_newstate(); }

void pl_interpreter_free(interpreter *L) { lua_close(L); }

static void stop(lua_State *L, lua_Debug *frame) {
  (void)frame;
  lua_sethook(L, NULL, 0, 0);
  luaL_error(L, "interrupted!");
}

void pl_interpreter_interrupt(interpreter *L) {
  lua_sethook(L, stop, LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT, 1);
}

static int add_traceback(lua_State *L) {
  pl_push_traceback(L, luaL_tolstring(L, 1, NULL));
  return 1;
}

// The message matches that of Lua 5.4.
static int print_warning(lua_State *L) {
  fprintf(stderr, "Lua warning: %s\n", lua_tostring(L, 1));
  return 0;
}

static int start(lua_State *L) {
  const command_line *const line = lua_touserdata(L, 1);
  luaL_openlibs(L);
  pl_show_warnings(L, print_warning);
  pl_require(L, "plsat", luaopen_plsat, true);
  lua_newtable(L);
  for (int i = 0; i < line->count; i++) {
    lua_pushstring(L, line->arguments[i]);
    lua_rawseti(L, -2, i - line->at);
  }

  lua_setglobal(L, "arg");
  lua_pushcfunction(L, add_traceback);
  const int handler = lua_gettop(L), passed = line->count - line->at - 1;
  if (luaL_loadfile(L, line->arguments[line->at]) != LUA_OK) return lua_error(L);

  luaL_checkstack(L, passed, "too many arguments");
  for (int i = line->at + 1; i < line->count; i++) lua_pushstring(L, line->arguments[i]);
  return lua_pcall(L, passed, 0, handler) == LUA_OK ? 0 : lua_error(L);
}

static int start_built_in(lua_State *L) {
  const built_in_script *const s = lua_touserdata(L, 1);
  luaL_openlibs(L);
  pl_require(L, "plsat", luaopen_plsat, false);
  s->opened(plsat_lua_context(L));
  pl_load_chunk(L, s->source, s->name);

  lua_newtable(L);
  for (size_t i = 0; s->fields[i][0]; i++) {
    lua_pushstring(L, s->fields[i][1]);
    lua_setfield(L, -2, s->fields[i][0]);
  }
  lua_pushcfunction(L, pl_lua_now);
  lua_call(L, 2, 0);
  return 0;
}

static const char *run_protected(lua_State *L, lua_CFunction body, const void *argument) {
  lua_pushcfunction(L, body);
  lua_pushlightuserdata(L, (void *)argument);
  if (lua_pcall(L, 1, 0, 0) == LUA_OK) return NULL;
  return lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "the script failed";
}

const char *pl_interpreter_run(interpreter *L, int count, char **arguments, int at) {
  return run_protected(L, start, &(command_line){count, at, arguments});
}

const char *pl_interpreter_run_built_in(interpreter *L, const built_in_script *script) {
  return run_protected(L, start_built_in, script);
}
