// A table is the conjunction of its values. Under a number, a table is a clause; under a string, it
// is a constraint again, so that rules can be grouped.
#include "binding/constraints.h"

// Tables inside tables. No grouping of rules needs more, and a table that contains itself ends
// here.
enum { DEEPEST = 16 };

cnf *pl_test_cnf(lua_State *L, int index) {
  cnf *const *const handle = pl_test_handle(L, index, TYPE_CNF);
  if (handle && !*handle) pl_error(L, "attempt to use a cnf that has been collected");
  return handle ? *handle : NULL;
}

void pl_check_rule_name(lua_State *L, int index, int argument) {
  if (!lua_isstring(L, index))
    pl_argument_error(L, argument, "a name must be a string or a number, got %s",
                      luaL_typename(L, index));
}

static bool has_item(lua_State *L, int table, lua_Integer i) {
  const bool present = lua_rawgeti(L, table, i) != LUA_TNIL;
  lua_pop(L, 1);
  return present;
}

// A nil in a list is a rule that has been lost by mistake. So numbers serve as names only in a
// table that does not start like a list.
static size_t count_entries(lua_State *L, int table, place from) {
  lua_Integer listed = 0;
  while (has_item(L, table, listed + 1)) listed++;
  const bool is_list = listed || has_item(L, table, 2);

  size_t count = 0;
  for (lua_pushnil(L); lua_next(L, table); count++) {
    lua_pop(L, 1);
    pl_check_rule_name(L, -1, from.argument);
    if (is_list && lua_isinteger(L, -1) && lua_tointeger(L, -1) > listed)
      pl_hole_error(L, from, listed + 1);
  }
  pl_spend(pl_state(L)->ctx, 3 * count);
  return count;
}

static ref constraint_at(lua_State *L, int index, place from, unsigned depth);

// The key and its value are on top, and it may leave more above them.
// NOLINTNEXTLINE(misc-no-recursion): to a depth of DEEPEST
static ref entry_on_top(lua_State *L, place from, unsigned depth) {
  const int value = lua_gettop(L), key = value - 1;
  ref f = REF_FALSE;
  if (pl_test_formula(L, value, &f)) return f;
  if (!lua_isinteger(L, key)) {
    const char *const name = lua_pushfstring(L, "'%s'", luaL_tolstring(L, key, NULL));
    return constraint_at(L, value, (place){from.argument, name, 0}, depth + 1);
  }
  if (!lua_istable(L, value))
    return constraint_at(L, value, pl_item(from, lua_tointeger(L, key)), depth);

  char name[DECIMAL_SIZE + 8];
  snprintf(name, sizeof name, "clause %" PRId64, (int64_t)lua_tointeger(L, key));
  size_t size = 0;
  const ref *const literals = pl_formulas_at(L, value, (place){from.argument, name, 0}, &size);
  return pl_any(pl_state(L)->ctx, literals, size);
}

// The order of `next` differs from run to run, but a conjunction sorts its operands.
// NOLINTNEXTLINE(misc-no-recursion): to a depth of DEEPEST
static ref constraint_at(lua_State *L, int index, place from, unsigned depth) {
  context *const ctx = pl_state(L)->ctx;
  const cnf *const c = pl_test_cnf(L, index);
  if (c) return pl_and(ctx, c->set, pl_cnf_bindings(c, NULL));
  if (!lua_istable(L, index)) return pl_formula_at(L, index, from);
  if (depth == DEEPEST)
    pl_argument_error(L, from.argument, "tables are nested more than %d deep at %s", DEEPEST,
                      from.field);

  luaL_checkstack(L, LUA_MINSTACK, NULL);
  const int table = lua_absindex(L, index), top = lua_gettop(L);
  const size_t count = count_entries(L, table, from);
  ref *const parts = lua_newuserdatauv(L, count * sizeof *parts, 0);
  size_t taken = 0; // a finalizer may change the table meanwhile
  for (lua_pushnil(L); taken < count && pl_tick(ctx, 10) && lua_next(L, table);
       lua_settop(L, top + 2))
    parts[taken++] = entry_on_top(L, from, depth);

  const ref all = pl_ok(ctx) ? pl_all(ctx, parts, taken) : REF_FALSE;
  lua_settop(L, top);
  return all;
}

ref pl_constraint_at(lua_State *L, int index, place from) {
  return constraint_at(L, index, from, 0);
}
