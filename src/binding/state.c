#include "binding/state.h"

#include <string.h>

#define STATE_KEY "plsat.state"

enum { REPORT_EVERY = 64 << 10, FULL_CYCLE_SLACK = 16 << 20, LARGEST_SCRATCH = 4096 };

// The state is older than every handle, so lua_close finalizes it after them.
static int close_state(lua_State *L) {
  state *const st = lua_touserdata(L, 1);
  if (!st->ctx) return 0;
  RELEASE(st->ctx, st->scratch);
  pl_close(st->ctx);
  st->ctx = NULL;
  return 0;
}

// A host may leave a library out, or open it and then remove its global.
static bool has_library(lua_State *L, const char *name) {
  luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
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

void pl_push_state(lua_State *L) {
  if (lua_getfield(L, LUA_REGISTRYINDEX, STATE_KEY) == LUA_TUSERDATA) return;
  lua_pop(L, 1);
  state *const st = memset(lua_newuserdatauv(L, sizeof *st, 0), 0, sizeof *st);
  lua_createtable(L, 0, 1);
  lua_pushcfunction(L, close_state);
  lua_setfield(L, -2, "__gc");
  lua_setmetatable(L, -2);
  const bool files = has_library(L, LUA_IOLIBNAME),
             processes = files && has_library(L, LUA_OSLIBNAME);
  if (luaL_loadbufferx(L, "", 0, SCRIPT_PREFIX "idle", "t") != LUA_OK) lua_error(L);
  st->idle_function = luaL_ref(L, LUA_REGISTRYINDEX);
  void *data = NULL;
  const lua_Alloc allocate = lua_getallocf(L, &data);
  st->ctx = pl_open(allocate, data);
  if (!st->ctx) luaL_error(L, "not enough memory");
  plsat_set_access(st->ctx, files, processes);

  lua_pushvalue(L, -1);
  lua_setfield(L, LUA_REGISTRYINDEX, STATE_KEY);
}

void pl_register(lua_State *L, const luaL_Reg *functions) {
  lua_pushvalue(L, lua_upvalueindex(1));
  luaL_setfuncs(L, functions, 1);
}

void pl_define_type(lua_State *L, type t, const char *name, const luaL_Reg *metamethods,
                    const luaL_Reg *methods) {
  state *const st = pl_state(L);
  if (st->registered[t]) return;
  lua_newtable(L);
  lua_pushstring(L, name);
  lua_setfield(L, -2, "__name");
  lua_pushstring(L, name);
  lua_setfield(L, -2, "__metatable");
  lua_newtable(L);
  if (methods) pl_register(L, methods);
  lua_setfield(L, -2, "__index");
  for (const luaL_Reg *m = metamethods; m->name; m++) {
    const bool indexes = !strcmp(m->name, "__index");
    lua_pushvalue(L, lua_upvalueindex(1));
    if (indexes) lua_getfield(L, -2, "__index");
    lua_pushcclosure(L, m->func, 1 + indexes);
    lua_setfield(L, -2, m->name);
  }
  st->metatables[t] = lua_topointer(L, -1);
  st->registered[t] = luaL_ref(L, LUA_REGISTRYINDEX);
}

// Before Lua 5.4.4 a finalizer cannot be told from a stopped collector.
static bool in_finalizer(lua_State *L) {
  return lua_gc(L, LUA_GCISRUNNING) < (LUA_VERSION_RELEASE_NUM >= 50404 ? 0 : 1);
}

void pl_collect_all(lua_State *L) {
  state *const st = pl_state(L);
  if (in_finalizer(L)) return;
  lua_gc(L, LUA_GCCOLLECT);
  pl_collect(st->ctx);
  st->reported = st->surviving = st->ctx->bytes;
  st->starved = false;
}

static bool full_cycle_is_due(lua_State *L, const state *st) {
  const context *const ctx = st->ctx;
  const size_t growth = ctx->bytes - MIN(ctx->bytes, st->surviving);
  const size_t room = ctx->memory_limit - MIN(ctx->memory_limit, st->surviving);
  if (ctx->memory_limit && growth > room / 4) return true;
  return growth > st->surviving + (size_t)lua_gc(L, LUA_GCCOUNT) * 1024 + FULL_CYCLE_SLACK;
}

// Lua counts new C memory as a debt. That alone never starts a major collection in generational
// mode, nor one in time for the host's limit, so a full cycle is forced once the memory has
// doubled.
static void settle_up(lua_State *L, state *st) {
  context *const ctx = st->ctx;
  if (in_finalizer(L)) return;
  if (st->starved) pl_collect_all(L);
  if (ctx->bytes > st->reported + REPORT_EVERY) {
    const size_t growth = ctx->bytes - st->reported, covered = MIN(growth, st->prepaid);
    const size_t kilobytes = (growth - covered) / 1024;
    st->prepaid -= covered;
    st->reported = ctx->bytes;
    if (lua_gc(L, LUA_GCISRUNNING)) {
      if (full_cycle_is_due(L, st))
        pl_collect_all(L);
      else if (kilobytes)
        lua_gc(L, LUA_GCSTEP, (int)MIN(kilobytes, (size_t)INT_MAX / 1024));
    }
  }
  if (pl_collection_due(ctx)) pl_collect(ctx);
}

context *pl_enter(lua_State *L) {
  state *const st = pl_state(L);
  context *const ctx = st->ctx;
  if (!ctx) pl_error(L, "plsat has been closed with its state");
  st->reported = MIN(st->reported, ctx->bytes);
  if (ctx->bytes > st->reported + REPORT_EVERY || pl_collection_due(ctx) || st->starved)
    settle_up(L, st);
  return ctx;
}

void *pl_new_object(lua_State *L, type t, size_t size, int user_values) {
  void *const object = memset(lua_newuserdatauv(L, size, user_values), 0, size);
  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->registered[t]);
  lua_setmetatable(L, -2);
  return object;
}

void *pl_test_object(lua_State *L, int index, type t) {
  void *const object = lua_touserdata(L, index);
  if (!object || !lua_getmetatable(L, index)) return NULL;
  const bool matches = lua_topointer(L, -1) == pl_state(L)->metatables[t];
  lua_pop(L, 1);
  return matches ? object : NULL;
}

int pl_push_scratch(lua_State *L) {
  state *const st = pl_state(L);
  const size_t size = st->scratch.size;
  st->scratch.size = 0;
  if (!pl_ok(st->ctx)) RELEASE(st->ctx, st->scratch);
  pl_check(L, st->ctx);
  lua_pushlstring(L, st->scratch.at, size);
  if (st->scratch.capacity > LARGEST_SCRATCH) RELEASE(st->ctx, st->scratch);
  return 1;
}

void pl_push_wide(lua_State *L, wide value) {
  char buffer[DECIMAL_SIZE];
  if (value >= LUA_MININTEGER && value <= LUA_MAXINTEGER)
    lua_pushinteger(L, (lua_Integer)value);
  else
    lua_pushstring(L, pl_decimal(value, buffer));
}
