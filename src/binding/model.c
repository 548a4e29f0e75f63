// Models.
#include "binding/values.h"

void pl_push_model(lua_State *L, model *m) {
  model **const handle = pl_new_object(L, TYPE_MODEL, sizeof(model *), 0);
  *handle = pl_model_share(m);
}

static model *check_model(lua_State *L) {
  pl_enter(L);
  model *const *const handle = pl_test_object(L, 1, TYPE_MODEL);
  if (!handle) pl_type_error(L, 1, pl_argument(1), "model", NULL);
  if (!*handle) pl_error(L, "attempt to use a model that has been collected");
  return *handle;
}

void pl_push_number_of(lua_State *L, model *m, const ref *bits, size_t count) {
  enum { FITTING_BITS = 63 };
  context *const ctx = m->ctx;
  while (count && !pl_evaluate(m, bits[count - 1])) count--;
  if (count <= FITTING_BITS) {
    lua_Integer number = 0;
    while (count--) number = 2 * number + pl_evaluate(m, bits[count]);
    pl_check(L, ctx);
    lua_pushinteger(L, number);
    return;
  }
  uint8_t *const values = NEW(ctx, uint8_t, count);
  for (size_t i = 0; values && i < count; i++) values[i] = pl_evaluate(m, bits[i]);
  if (values) pl_put_bits(ctx, &pl_state(L)->scratch, values, count);
  pl_free(ctx, values);
  pl_push_scratch(L);
}

static int model_number(lua_State *L) {
  model *const m = check_model(L);
  size_t count = 0;
  const ref *const bits = pl_formulas_at(L, 2, pl_argument(2), &count);
  pl_push_number_of(L, m, bits, count);
  return 1;
}

static int model_bits(lua_State *L) {
  model *const m = check_model(L);
  size_t count = 0;
  const ref *const bits = pl_formulas_at(L, 2, pl_argument(2), &count);
  lua_createtable(L, (int)count, 0);
  for (size_t i = 0; i < count; i++) {
    const bool value = pl_evaluate(m, bits[i]);
    pl_check(L, m->ctx);
    lua_pushinteger(L, value);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int model_index(lua_State *L) {
  model *const m = check_model(L);
  ref f = REF_FALSE;
  if (pl_test_formula(L, 2, &f)) {
    const bool value = pl_evaluate(m, f);
    pl_check(L, m->ctx);
    lua_pushboolean(L, value);
  } else if (pl_test_object(L, 2, TYPE_INTEGER)) {
    const wide value = pl_evaluate_integer(m, pl_integer_at(L, 2, pl_argument(2)));
    pl_check(L, m->ctx);
    pl_push_wide(L, value);
  } else if (lua_type(L, 2) != LUA_TSTRING) {
    pl_error(L, "a model is indexed by a formula or an integer, got %s%s", luaL_typename(L, 2),
             lua_isboolean(L, 2) ? " ('==' compares, use x:iff(y), a:eq(b) or plsat.const(b))"
                                 : "");
  } else {
    lua_pushvalue(L, 2);
    if (lua_rawget(L, lua_upvalueindex(2)) == LUA_TNIL)
      pl_error(L, "a model has no field '%s' (index it with the variable, not its name)",
               lua_tostring(L, 2));
  }
  return 1;
}

static int model_collect(lua_State *L) {
  model **const handle = lua_touserdata(L, 1);
  pl_model_free(*handle);
  *handle = NULL;
  return 0;
}

int pl_open_models(lua_State *L) {
  static const luaL_Reg metamethods[] = {
      {"__index", model_index}, {"__gc", model_collect}, {NULL, NULL}};
  static const luaL_Reg methods[] = {{"bits", model_bits}, {"number", model_number}, {NULL, NULL}};
  pl_define_type(L, TYPE_MODEL, "plsat.model", metamethods, methods);
  return 0;
}
