#include "binding/helpers.h"

#include "binding/options.h"
#include "binding/progress.h"

#include <string.h>

static int finish_attempt(lua_State *L, int status, UNUSED lua_KContext unused) {
  if (status == LUA_OK || status == LUA_YIELD) return lua_gettop(L);
  const state *const st = pl_state(L);
  const bool is_stopped = st->raised == PLSAT_TIMEOUT || st->raised == PLSAT_INTERRUPTED;
  const bool is_fault = st->raised == PLSAT_ERROR_FILE || st->raised == PLSAT_ERROR_RANGE;
  if (!st->ctx || (!is_stopped && !is_fault)) return lua_error(L);

  lua_pushnil(L);
  if (is_fault) lua_pushnil(L);
  lua_pushstring(L, is_fault ? st->ctx->message : pl_stop_name(st->raised));
  return is_fault ? 3 : 2;
}

// Calls a function that builds, and gives its results; or, as a search would, nil and the reason if
// it is stopped; or nil, nil and a message if its input is refused or out of range.
static int attempt(lua_State *L) {
  pl_state(L)->raised = PLSAT_OK;
  return finish_attempt(L, lua_pcallk(L, lua_gettop(L) - 1, LUA_MULTRET, 0, 0, finish_attempt), 0);
}

static int refuse(lua_State *L, context *ctx) {
  return pl_fail(ctx, PLSAT_ERROR_FILE, "%s", lua_tostring(L, 1));
}

static int stop(lua_State *L, context *ctx) {
  const char *const reason = lua_tostring(L, 1);
  const bool is_timeout = !strcmp(reason, pl_stop_name(PLSAT_TIMEOUT));
  return pl_fail(ctx, is_timeout ? PLSAT_TIMEOUT : PLSAT_INTERRUPTED, "%s", reason);
}

// Small calls never do enough work to notice that the host wants them to stop.
static int go_on(lua_State *L, context *ctx) {
  pl_state(L)->raised = PLSAT_OK; // what others have raised during a pause is not the attempt's
  pl_checkpoint(ctx);
  return 0;
}

// Unlike `plsat.memory`, it collects nothing.
static int bytes(lua_State *L, context *ctx) { return pl_push_wide(L, ctx->bytes); }

static int progress(lua_State *L, UNUSED context *ctx) {
  pl_push_progress(L, &(job){.started = pl_now()}, lua_tonumber(L, 1), 0);
  return 1;
}

// For a method that optimises: a copy of its options, which is never nil.
static int solving_options(lua_State *L, UNUSED context *ctx) {
  if (!lua_istable(L, 1)) pl_type_error(L, 1, pl_argument(1), "problem", NULL);
  if (pl_check_keys(L, 2, SOLVING_KEYS | KEY(OPTION_ON_MODEL)))
    pl_copy_table(L, 2);
  else
    lua_newtable(L);
  return 1;
}

int pl_lua_now(lua_State *L) {
  lua_pushnumber(L, pl_now());
  return 1;
}

static int finish_yield(UNUSED lua_State *L, UNUSED int status, UNUSED lua_KContext unused) {
  return 0;
}

static int yield_if_able(lua_State *L) {
  return lua_isyieldable(L) ? lua_yieldk(L, 0, 0, finish_yield) : 0;
}

static int type_of(lua_State *L) {
  lua_pushstring(L, luaL_typename(L, 1));
  return 1;
}

static int next_pair(lua_State *L) {
  lua_settop(L, 2);
  return lua_next(L, 1) ? 2 : 0;
}

// Takes a list, and how many of its items to give, which is a few.
static int unpack(lua_State *L) {
  const int count = (int)lua_tointeger(L, 2);
  assert(count <= LUA_MINSTACK);
  for (int i = 1; i <= count; i++) lua_rawgeti(L, 1, i);
  return count;
}

void pl_add_helpers(lua_State *L) {
  static const entry entries[] = {{"refuse", refuse},
                                  {"stop", stop},
                                  {"go_on", go_on},
                                  {"bytes", bytes},
                                  {"progress", progress},
                                  {"solving_options", solving_options},
                                  {NULL}};
  static const luaL_Reg plain[] = {
      {"attempt", attempt}, {"now", pl_lua_now}, {"yield", yield_if_able},
      {"type", type_of},    {"next", next_pair}, {"unpack", unpack},
      {NULL, NULL}};
  pl_register(L, entries);
  lua_pushvalue(L, lua_upvalueindex(1));
  luaL_setfuncs(L, plain, 1);
}
