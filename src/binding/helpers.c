#include "binding/helpers.h"

#include "binding/options.h"
#include "binding/pausing.h"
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

// Calls a builder, and returns its results. If it is stopped, this returns nil and the reason, as a
// search would. If its input is refused or out of range, it returns nil, nil and a message.
static int attempt(lua_State *L) {
  pl_state(L)->raised = PLSAT_OK;
  return finish_attempt(L, lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0), 0);
}

// The same, for a function that may yield.
static int attempt_with_pauses(lua_State *L) {
  if (!pl_can_yield(L)) return attempt(L);
  pl_state(L)->raised = PLSAT_OK;
  const int status = pl_pcallk(L, lua_gettop(L) - 1, LUA_MULTRET, 0, finish_attempt);
  return status == CALL_IS_DEFERRED ? lua_gettop(L) : finish_attempt(L, status, 0);
}

static int refuse(lua_State *L, context *ctx) {
  return pl_fail(ctx, PLSAT_ERROR_FILE, "%s", lua_tostring(L, 1));
}

static int stop(lua_State *L, context *ctx) {
  const char *const reason = lua_tostring(L, 1);
  const bool is_timeout = !strcmp(reason, pl_stop_name(PLSAT_TIMEOUT));
  return pl_fail(ctx, is_timeout ? PLSAT_TIMEOUT : PLSAT_INTERRUPTED, "%s", reason);
}

// Polls for a stop request. A script needs this, as small calls never reach a checkpoint.
static int go_on(lua_State *L, context *ctx) {
  pl_state(L)->raised = PLSAT_OK; // Forget the errors that other code raised during a pause.
  pl_checkpoint(ctx);
  return 0;
}

// Unlike `plsat.memory`, it collects nothing.
static int bytes(lua_State *L, context *ctx) { return pl_push_wide(L, ctx->bytes); }

static int progress(lua_State *L, UNUSED context *ctx) {
  pl_push_progress(L, &(job){.started = pl_now()}, lua_tonumber(L, 1), 0);
  return 1;
}

// Returns a copy of an optimising method's options, which is never nil. The method may search
// several times, so this starts the script's clock (see entry.c).
static int solving_options(lua_State *L, context *ctx) {
  if (ctx->max_timeout > 0) pl_state(L)->script_began = pl_now();
  if (!lua_istable(L, 1) || lua_getfield(L, 1, "hard") == LUA_TNIL)
    pl_type_error(L, 1, pl_argument(1), "problem",
                  "call a method with ':', as in object:solve(...)");
  lua_settop(L, 2);
  if (pl_check_keys(L, 2, SOLVING_KEYS | GOAL_KEYS | KEY(OPTION_ON_MODEL) | KEY(OPTION_CHECK)))
    pl_copy_table(L, 2);
  else
    lua_newtable(L);
  return 1;
}

int pl_lua_now(lua_State *L) {
  lua_pushnumber(L, pl_now());
  return 1;
}

static int finish_yield(lua_State *L, int status, UNUSED lua_KContext unused) {
  if (status != LUA_YIELD) return lua_error(L);
  pl_restart_yield_clock(L);
  return 0;
}

// Takes the option `yield_every`.
static int yield_if_due(lua_State *L) {
  const bool is_due = pl_now() >= pl_running_since(L) + lua_tonumber(L, 1);
  return is_due && pl_can_yield(L) ? pl_yieldk(L, 0, finish_yield) : 0;
}

// Like `type`, but an integer that this Lua holds as a string counts as a number.
static int type_of(lua_State *L) {
  lua_Integer whole = 0;
  lua_pushstring(L, !HAS_INTEGERS && pl_test_whole(L, 1, &whole) ? "number" : luaL_typename(L, 1));
  return 1;
}

static wide whole_at(lua_State *L, int index) {
  if (lua_isinteger(L, index)) return lua_tointeger(L, index);
  lua_Integer whole = 0;
  if (!pl_test_whole(L, index, &whole)) luaL_argerror(L, index, "whole number expected");
  return whole;
}

// Returns the first integer minus the second, which an older Lua cannot compute for large ones. The
// sign is always right, and the value is exact up to 2^53.
static int difference(lua_State *L) {
  const wide exact = whole_at(L, 1) - whole_at(L, 2);
  return pl_push_wide(L, MAX(MIN(exact, LARGEST_EXACT_DOUBLE), -LARGEST_EXACT_DOUBLE));
}

// The dividend must not be negative, and the divisor must be positive.
static int quotient(lua_State *L) { return pl_push_wide(L, whole_at(L, 1) / whole_at(L, 2)); }

static int next_pair(lua_State *L) {
  lua_settop(L, 2);
  return lua_next(L, 1) ? 2 : 0;
}

// Returns the first few items of a list. The count is the second argument.
static int unpack(lua_State *L) {
  const int count = (int)lua_tointeger(L, 2);
  assert(count <= LUA_MINSTACK);
  for (int i = 1; i <= count; i++) lua_rawgeti(L, 1, i);
  return count;
}

// A helper is a function that does not need the context, or that runs Lua code.
typedef struct {
  const char *name;
  lua_CFunction function;
  bool pauses;
} helper;

void pl_add_helpers(lua_State *L) {
  static const entry entries[] = {{"refuse", refuse, .arguments = 1},
                                  {"stop", stop, .arguments = 1},
                                  {"go_on", go_on},
                                  {"bytes", bytes},
                                  {"progress", progress, .arguments = 1},
                                  {"solving_options", solving_options, .arguments = 2},
                                  {NULL}};
  static const helper plain[] = {{"attempt", attempt},
                                 {"attempt_with_pauses", attempt_with_pauses, true},
                                 {"yield_if_due", yield_if_due, true},
                                 {"now", pl_lua_now},
                                 {"type", type_of},
                                 {"difference", difference},
                                 {"quotient", quotient},
                                 {"next", next_pair},
                                 {"unpack", unpack}};
  pl_register(L, entries);
  for (const helper *h = plain; h < plain + sizeof plain / sizeof *plain; h++) {
    lua_pushvalue(L, lua_upvalueindex(1));
    lua_pushcclosure(L, h->function, 1);
    if (h->pauses) pl_allow_pauses(L);
    lua_setfield(L, -2, h->name);
  }
}
