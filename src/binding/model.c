#include "binding/parts.h"
#include "binding/saved_values.h"
#include "formula/names.h"

static model *check_model(lua_State *L) { return pl_object_at(L, 1, TYPE_MODEL, "model"); }

static int model_number(lua_State *L, UNUSED context *ctx) {
  model *const m = check_model(L);
  size_t count = 0;
  const ref *const bits = pl_formulas_at(L, 2, pl_argument(2), &count);
  return pl_push_number_of(L, m, bits, count);
}

static int model_bits(lua_State *L, context *ctx) {
  model *const m = check_model(L);
  size_t count = 0;
  const ref *const bits = pl_formulas_at(L, 2, pl_argument(2), &count);
  lua_createtable(L, (int)count, 0);
  for (size_t i = 0; i < count && pl_ok(ctx); i++) {
    lua_pushinteger(L, pl_evaluate(m, bits[i]));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int model_index(lua_State *L, UNUSED context *ctx) {
  model *const m = check_model(L);
  ref f = REF_FALSE;
  if (pl_test_formula(L, 2, &f)) {
    lua_pushboolean(L, pl_evaluate(m, f));
  } else if (pl_test_handle(L, 2, TYPE_INTEGER)) {
    pl_push_value_of(L, m, pl_integer_at(L, 2, pl_argument(2)));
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

static int model_tostring(lua_State *L, UNUSED context *ctx) {
  pl_put_model(&pl_state(L)->scratch, check_model(L));
  return pl_push_scratch(L);
}

int pl_open_models(lua_State *L) {
  static const entry metamethods[] = {{"__index", model_index},
                                      {"__tostring", model_tostring},
                                      {"__gc", pl_finalize_object, ONLY_FREES},
                                      {NULL}};
  static const entry methods[] = {{"values", pl_model_values, .arguments = 2},
                                  {"bits", model_bits, .arguments = 2},
                                  {"number", model_number, .arguments = 2},
                                  {NULL}};
  static const entry functions[] = {{"hint", pl_hint_from_values, .arguments = 2}, {NULL}};
  pl_define_type(L, TYPE_MODEL, "plsat.model", metamethods, methods);
  pl_register(L, functions);
  return 0;
}
