// plsat_lua.h: formulas, integers and models pass between a host and its scripts.
#include "../states.h"
#include "support.h"

// Leaves the script's results on the stack.
static void run(lua_State *L, const char *script) {
  if (luaL_dostring(L, script)) check_failed(__FILE__, __LINE__, lua_tostring(L, -1));
}

static void collect(lua_State *L) {
  lua_gc(L, LUA_GCCOLLECT, 0);
  plsat_memory(plsat_lua_context(L));
}

static void set_global(lua_State *L, plsat_status pushed, const char *name) {
  CHECK(pushed == PLSAT_OK && lua_gettop(L) == 1);
  lua_setglobal(L, name);
}

static void test_a_script_outlives_the_handles_of_the_host(lua_State *L, plsat_context *ctx) {
  const plsat_integer a = plsat_int(ctx, 0, 9, "a");
  const plsat_formula f = plsat_gt(ctx, a, plsat_constant(ctx, 8));
  plsat_call *const call = plsat_solve_call(ctx, f);
  CHECK(plsat_run(call) == PLSAT_SATISFIABLE);
  plsat_model *const m = plsat_call_model(call);
  set_global(L, plsat_lua_push_formula(L, f), "f");
  set_global(L, plsat_lua_push_formula(L, PLSAT_TRUE), "yes");
  set_global(L, plsat_lua_push_integer(L, a), "a");
  set_global(L, plsat_lua_push_integer(L, plsat_constant(ctx, -4)), "k");
  set_global(L, plsat_lua_push_model(L, m), "m");
  plsat_call_free(call);
  plsat_model_free(m);
  plsat_release(ctx, f);
  plsat_release_integer(ctx, a);
  collect(L);
  run(L, "assert(f == a:gt(8) and yes == plsat.TRUE and m[a + k] == 5 and m[f]) "
         "assert(tostring(m) == '{a = 9}' and plsat.count_models(-f) == 9)");
}

static void test_the_host_outlives_the_values_of_a_script(lua_State *L, plsat_context *ctx) {
  run(L, "local x, b = plsat.var 'x', plsat.int(0, 5, 'b') local rules = {x, big = b:ge(4)} "
         "return rules, 2 * b, plsat.solve{x, b:eq(5)}, 42, x");
  const plsat_formula rules = plsat_lua_to_formula(L, 1), x = plsat_lua_to_formula(L, -1);
  const plsat_integer twice = plsat_lua_to_integer(L, -4), number = plsat_lua_to_integer(L, 4);
  plsat_model *const m = plsat_lua_to_model(L, 3), *const again = plsat_lua_to_model(L, -3);
  CHECK(lua_gettop(L) == 5);
  lua_settop(L, 0);
  plsat_model_free(again);
  collect(L);
  CHECK(integer_in(m, twice) == 10 && integer_in(m, number) == 42 && plsat_model_value(m, x) == 1);
  plsat_call *const call = plsat_minimize_call(ctx, &twice, 1, rules);
  CHECK(plsat_run(call) == PLSAT_OPTIMAL && value_of(call, 0) == 8);

  // The model is left for lua_close, with a handle on each side.
  set_global(L, plsat_lua_push_model(L, m), "kept");
}

static void test_a_wrong_value_is_an_error_and_raises_none(lua_State *L, plsat_context *ctx) {
  run(L, "return true, plsat.var(), 1.5, plsat.int(0, 1)");
  NO_HANDLE(plsat_lua_to_formula(L, 1), "plsat_lua_to_formula: formula expected, got boolean");
  NO_HANDLE(plsat_lua_to_formula(L, 4), "plsat_lua_to_formula: formula expected, got ");
  NO_HANDLE(plsat_lua_to_formula(L, 5), "plsat_lua_to_formula: formula expected, got nil");
  NO_HANDLE(plsat_lua_to_integer(L, 2), "plsat_lua_to_integer: integer expected, got ");
  NO_HANDLE(plsat_lua_to_integer(L, 3), "plsat_lua_to_integer: integer expected, got 1.5");
  FAILS(!plsat_lua_to_model(L, 2), "plsat_lua_to_model: model expected, got ");
  CHECK(lua_gettop(L) == 4);
  lua_settop(L, 0);

  plsat_context *const other = plsat_new(NULL, NULL);
  plsat_call *const call = plsat_solve_call(other, PLSAT_TRUE);
  CHECK(plsat_run(call) == PLSAT_SATISFIABLE);
  MISUSED(plsat_lua_push_model(L, plsat_call_model(call)),
          "plsat_lua_push_model: the model belongs to another context");
  plsat_free(other);
  MISUSED(plsat_lua_push_formula(L, 123456), "plsat_lua_push_formula: f is not a formula");
  MISUSED(plsat_lua_push_integer(L, 7), "plsat_lua_push_integer: a is 7, which is not");
  MISUSED(plsat_lua_push_integer(L, plsat_int(ctx, 1, 0, NULL)), "plsat_int: the range");
  MISUSED(plsat_lua_push_model(L, NULL), "plsat_int: the range");
  CHECK(lua_gettop(L) == 5);
  for (int i = 1; i <= 5; i++) CHECK(lua_isnil(L, i));
  lua_settop(L, 0);
}

static void test_nothing_passes_before_the_module_is_open(lua_State *L) {
  CHECK(!plsat_lua_context(L) && plsat_lua_push_formula(L, PLSAT_TRUE) == PLSAT_ERROR_MISUSE);
  CHECK(plsat_lua_push_integer(L, 0) == PLSAT_ERROR_MISUSE);
  CHECK(plsat_lua_push_model(L, NULL) == PLSAT_ERROR_MISUSE);
  lua_pushinteger(L, 1);
  CHECK(plsat_lua_to_formula(L, -1) == PLSAT_INVALID && !plsat_lua_to_model(L, -1));
  CHECK(plsat_lua_to_integer(L, -1) == PLSAT_INVALID);
  CHECK(lua_gettop(L) == 4 && lua_isnil(L, 1) && lua_isnil(L, 2) && lua_isnil(L, 3));
  lua_settop(L, 0);
}

static int negate(lua_State *L) {
  plsat_context *const ctx = plsat_lua_context(L);
  const plsat_formula f = plsat_lua_to_formula(L, 1), negation = plsat_not(ctx, f);
  plsat_lua_push_formula(L, negation);
  plsat_release(ctx, f);
  plsat_release(ctx, negation);
  return 1;
}

static void test_a_function_of_the_host_serves_coroutines_and_callbacks(lua_State *L) {
  lua_register(L, "negate", negate);
  run(L, "local x, y = plsat.var(), plsat.var() "
         "assert(coroutine.wrap(function() return negate(x * y) end)() == -(x * y)) "
         "assert(negate 'text' == nil) "
         "local m = plsat.solve(x + y, {check = function(m) return not m[x] or negate(x) end}) "
         "assert(m[y] and not m[x])");
}

static void test_the_limit_on_memory_raises_no_error(lua_State *L, plsat_context *ctx) {
  run(L, "return plsat.vars(5000)");
  collect(L);
  plsat_set_memory_limit(ctx, plsat_memory_used(ctx));
  NO_HANDLE(plsat_lua_to_formula(L, 1), "not enough memory");
  plsat_set_memory_limit(ctx, 0);
  CHECK(plsat_is_valid(plsat_lua_to_formula(L, 1)) && lua_gettop(L) == 1);
  lua_settop(L, 0);
}

int main(void) {
  lua_State *const L = luaL_newstate();
  luaL_openlibs(L);
  lua_settop(L, 0);
  test_nothing_passes_before_the_module_is_open(L);
  open_plsat(L);
  lua_settop(L, 0);
  plsat_context *const ctx = plsat_lua_context(L);
  plsat_free(ctx); // The state owns it, so this does nothing.
  test_a_script_outlives_the_handles_of_the_host(L, ctx);
  test_the_host_outlives_the_values_of_a_script(L, ctx);
  test_a_wrong_value_is_an_error_and_raises_none(L, ctx);
  test_a_function_of_the_host_serves_coroutines_and_callbacks(L);
  test_the_limit_on_memory_raises_no_error(L, ctx);
  lua_close(L);
  return 0;
}
