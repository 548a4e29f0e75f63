#include "binding/hints.h"

// Pushes both items of the table on top.
static void open_pair(lua_State *L, place from, const char *expected) {
  if (!lua_istable(L, -1) || pl_list_at(L, -1, from) != 2)
    pl_argument_error(L, from.argument, "a pair %s expected at index %I of %s", expected, from.item,
                      from.field);
  lua_rawgeti(L, -1, 1);
  lua_rawgeti(L, -2, 2);
}

// A model returns Lua booleans for formulas, so a formula's value may be a boolean here.
static void read_hinted_pair(lua_State *L, place from, hint *out) {
  context *const ctx = pl_state(L)->ctx;
  open_pair(L, from, "{integer, value}");
  if (!pl_test_handle(L, -2, TYPE_FORMULA)) {
    const integer a = pl_integer_at(L, -2, from);
    pl_hint_value(ctx, out, a, pl_whole_at(L, -1, from));
    return;
  }

  ref value = pl_truth(lua_toboolean(L, -1));
  if (!lua_isboolean(L, -1) && !(pl_test_formula(L, -1, &value) && pl_constant(value)))
    pl_type_error(L, -1, from, "true or false", NULL);
  pl_hint_formula(ctx, out, pl_negate_if(pl_formula_at(L, -2, from), pl_is_false(value)));
}

void pl_read_hint(lua_State *L, place from, hint *out) {
  context *const ctx = pl_state(L)->ctx;
  model *const *const handle = pl_test_handle(L, -1, TYPE_MODEL);
  if (handle && !*handle) pl_error(L, "attempt to use a model that has been collected");
  if (handle) {
    out->whole = pl_share(*handle);
    return;
  }

  if (!lua_istable(L, -1)) pl_type_error(L, -1, from, "model or list", "write {x, -y, {a, 5}}");
  const int list = lua_gettop(L);
  const lua_Integer count = (lua_Integer)pl_list_at(L, list, from);
  for (lua_Integer i = 1; i <= count && pl_tick(ctx, 5); i++, lua_settop(L, list)) {
    if (lua_rawgeti(L, list, i) == LUA_TTABLE)
      read_hinted_pair(L, pl_item(from, i), out);
    else if (pl_test_handle(L, -1, TYPE_INTEGER))
      pl_type_error(L, -1, pl_item(from, i), "formula", "give an integer its value, as in {a, 5}");
    else
      pl_hint_formula(ctx, out, pl_formula_at(L, -1, pl_item(from, i)));
  }
}

void pl_read_weights(lua_State *L, place from, odds_array *out) {
  context *const ctx = pl_state(L)->ctx;
  const int list = lua_gettop(L);
  const lua_Integer count = (lua_Integer)pl_list_at(L, list, from);
  for (lua_Integer i = 1; i <= count && pl_tick(ctx, 5); i++, lua_settop(L, list)) {
    lua_rawgeti(L, list, i);
    open_pair(L, pl_item(from, i), "{formula, weight}");
    const ref f = pl_formula_at(L, -2, pl_item(from, i));
    if (lua_type(L, -1) != LUA_TNUMBER || !(lua_tonumber(L, -1) >= 0))
      pl_type_error(L, -1, pl_item(from, i), "non-negative weight", NULL);
    if (PUSH(ctx, *out, (odds){f, lua_tonumber(L, -1)})) pl_pin(ctx, f);
  }
}
