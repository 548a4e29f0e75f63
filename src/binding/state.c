#include "binding/state.h"

#include "formula/graph.h"

#include <string.h>

#define STATE_KEY "plsat.state"

// lua_close finalizes the state after every handle, except for handles that finalizers create
// meanwhile, which it never finalizes. Closing the context releases those. Finalizers that run
// later find every handle inert.
void pl_close_state(state *st) {
  if (!st->ctx) return;
  pl_release(st->borrowed);
  st->borrowed = NULL;
  RELEASE(st->ctx, st->scratch);
  pl_bigint_free(st->ctx, &st->number.digits);
  pl_close(st->ctx);
  st->ctx = NULL;
}

// A host may leave a library out, or open it and then remove its global.
static bool has_library(lua_State *L, const char *name) {
  pl_push_loaded(L);
  const bool loaded = lua_getfield(L, -1, name) == LUA_TTABLE;
  lua_pushglobaltable(L);
  lua_pushstring(L, name);
  const bool visible = lua_rawget(L, -2) == LUA_TTABLE && lua_rawequal(L, -1, -3);
  lua_pop(L, 4);
  return loaded && visible;
}

state *pl_find_state(lua_State *L) {
  lua_getfield(L, LUA_REGISTRYINDEX, STATE_KEY);
  state *const st = lua_touserdata(L, -1);
  lua_pop(L, 1);
  return st;
}

// Makes a table that does not keep its keys alive. Returns a reference in the registry.
static int new_weak_table(lua_State *L) {
  lua_newtable(L);
  lua_createtable(L, 0, 1);
  lua_pushliteral(L, "k");
  lua_setfield(L, -2, "__mode");
  lua_setmetatable(L, -2);
  return luaL_ref(L, LUA_REGISTRYINDEX);
}

void pl_push_state(lua_State *L, lua_CFunction finalize) {
  if (lua_getfield(L, LUA_REGISTRYINDEX, STATE_KEY) == LUA_TUSERDATA) return;
  lua_pop(L, 1);
  state *const st = memset(lua_newuserdatauv(L, sizeof *st, 0), 0, sizeof *st);
  lua_createtable(L, 0, 1);
  lua_pushvalue(L, -2);
  lua_pushcclosure(L, finalize, 1);
  lua_setfield(L, -2, "__gc");
  lua_setmetatable(L, -2);

  const bool files = has_library(L, LUA_IOLIBNAME),
             processes = files && has_library(L, LUA_OSLIBNAME);
  pl_load_chunk(L, "", SCRIPT_PREFIX "idle"); // LuaJIT compiles no chunk, so hooks always see it
  st->idle_function = luaL_ref(L, LUA_REGISTRYINDEX);
  lua_pushboolean(L, false);
  st->nesting.anchor = luaL_ref(L, LUA_REGISTRYINDEX);
  lua_newtable(L);
  st->warned = luaL_ref(L, LUA_REGISTRYINDEX);
  st->yield_clocks = new_weak_table(L);
  pl_main_thread(L);

  void *data = NULL;
  const lua_Alloc allocate = lua_getallocf(L, &data);
  st->ctx = pl_open(allocate, data);
  if (!st->ctx) luaL_error(L, "not enough memory");
  assert(st->ctx); // `luaL_error` does not return.
  plsat_set_access(st->ctx, files, processes);
  st->ctx->belongs_to_lua = true;

  lua_pushvalue(L, -1);
  lua_setfield(L, LUA_REGISTRYINDEX, STATE_KEY);
}

void pl_load_chunk(lua_State *L, const char *source, const char *name) {
  if (luaL_loadbufferx(L, source, strlen(source), name, "t") != LUA_OK) lua_error(L);
}
