// plsat_lua.h: passing formulas, integers and models between the host and its scripts. Each step on
// Lua's side runs as a function of the module, in a protected call.
#include "api/arguments.h"
#include "binding/constraints.h"
#include "binding/entry.h"
#include "plsat_lua.h"

// The step's first argument points to this.
typedef struct {
  integer value; // A formula is its atom.
  model *model;
  uint64_t handle;
} exchange;

static exchange *exchange_of(lua_State *L) { return lua_touserdata(L, 1); }

static int call_entry(lua_State *L) {
  lua_pushnil(L);
  pl_push_entry(L, lua_touserdata(L, 1));
  lua_replace(L, 1);
  lua_call(L, 2, 1);
  return 1;
}

// Runs the step with the value at `index`, or with nil if that is 0, and pushes its result. If it
// fails, this pushes nil and leaves the error pending.
static void run_step(lua_State *L, const api_entry *e, const entry *step, exchange *x, int index) {
  if (!e->ctx || !pl_ok(e->ctx)) {
    lua_pushnil(L);
    return;
  }
  index = index ? lua_absindex(L, index) : 0;
  luaL_checkstack(L, 4, NULL);
  const bool has_value = index && lua_type(L, index) != LUA_TNONE;
  pl_push_state(L, NULL);
  state *const st = lua_touserdata(L, -1);
  lua_pushcclosure(L, call_entry, 1);
  lua_pushlightuserdata(L, (void *)step);
  lua_pushlightuserdata(L, x);
  if (has_value)
    lua_pushvalue(L, index);
  else
    lua_pushnil(L);

  st->raised = PLSAT_OK;
  const int status = lua_pcall(L, 3, 1, 0);
  if (status == LUA_OK) return;
  const plsat_status cause = status == LUA_ERRMEM ? PLSAT_ERROR_MEMORY
                             : st->raised         ? st->raised
                                                  : PLSAT_ERROR_MISUSE;
  pl_recover(e->ctx);
  pl_fail(e->ctx, cause, "%s",
          lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "a hook raised an error");
  lua_pop(L, 1);
  lua_pushnil(L);
}

static int push_formula(lua_State *L, UNUSED context *ctx) {
  return pl_push_formula(L, exchange_of(L)->value.atom);
}
static int push_integer(lua_State *L, UNUSED context *ctx) {
  return pl_push_integer(L, exchange_of(L)->value);
}

static int push_model(lua_State *L, UNUSED context *ctx) {
  pl_push_object(L, TYPE_MODEL, exchange_of(L)->model, 0);
  return 1;
}

plsat_status plsat_lua_push_formula(lua_State *L, plsat_formula f) {
  static const entry step = {"push", push_formula, .arguments = 2};
  api_entry e = API_ENTER(plsat_lua_context(L));
  exchange x = {.value.atom = e.ctx ? pl_api_formula(&e, pl_named("f"), f) : REF_FALSE};
  run_step(L, &e, &step, &x, 0);
  return pl_api_leave(&e);
}

plsat_status plsat_lua_push_integer(lua_State *L, plsat_integer a) {
  static const entry step = {"push", push_integer, .arguments = 2};
  api_entry e = API_ENTER(plsat_lua_context(L));
  exchange x = {e.ctx ? pl_api_integer(&e, pl_named("a"), a) : pl_integer_constant(0)};
  run_step(L, &e, &step, &x, 0);
  return pl_api_leave(&e);
}

plsat_status plsat_lua_push_model(lua_State *L, plsat_model *m) {
  static const entry step = {"push", push_model, .arguments = 2};
  api_entry e = API_ENTER(plsat_lua_context(L));
  if (e.ctx) pl_api_object(&e, "the model", m);
  run_step(L, &e, &step, &(exchange){.model = m}, 0);
  return pl_api_leave(&e);
}

static int take_formula(lua_State *L, context *ctx) {
  exchange_of(L)->handle = pl_formula_handle(ctx, pl_constraint_at(L, 2, pl_argument(NO_ARGUMENT)));
  return 0;
}

static int take_integer(lua_State *L, context *ctx) {
  exchange_of(L)->handle = pl_integer_handle(ctx, pl_integer_at(L, 2, pl_argument(NO_ARGUMENT)));
  return 0;
}

static int take_model(lua_State *L, UNUSED context *ctx) {
  if (!pl_test_handle(L, 2, TYPE_MODEL))
    pl_type_error(L, 2, pl_argument(NO_ARGUMENT), "model", NULL);
  exchange_of(L)->model = pl_share(pl_object_at(L, 2, TYPE_MODEL, "model"));
  return 0;
}

static exchange take(lua_State *L, api_entry *e, const entry *step, int index) {
  exchange x = {.handle = PLSAT_INVALID};
  run_step(L, e, step, &x, index);
  lua_pop(L, 1);
  e->result = x.handle;
  return x;
}

plsat_formula plsat_lua_to_formula(lua_State *L, int index) {
  static const entry step = {"to", take_formula, .arguments = 2};
  api_entry e = API_ENTER(plsat_lua_context(L));
  take(L, &e, &step, index);
  return pl_api_formula_result(&e);
}

plsat_integer plsat_lua_to_integer(lua_State *L, int index) {
  static const entry step = {"to", take_integer, .arguments = 2};
  api_entry e = API_ENTER(plsat_lua_context(L));
  take(L, &e, &step, index);
  return pl_api_integer_result(&e);
}

plsat_model *plsat_lua_to_model(lua_State *L, int index) {
  static const entry step = {"to", take_model, .arguments = 2};
  api_entry e = API_ENTER(plsat_lua_context(L));
  return pl_api_object_result(&e, take(L, &e, &step, index).model);
}
