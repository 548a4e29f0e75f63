// Both walks keep the tables that are still to be visited in a Lua list, so any depth is safe. They
// read tables raw, so no script runs meanwhile.
#include "binding/saved_values.h"

#include "base/sort.h"
#include "binding/pool.h"

// The stack of both functions, above their two arguments. PENDING lists pairs of tables: one of the
// user's, and its copy or its saved values.
enum { PENDING = 3, VISITED, RESULT, SOURCE, PARTNER, KEY, VALUE };

static void begin_walk(lua_State *L) {
  lua_settop(L, 2);
  luaL_checkstack(L, 2 * LUA_MINSTACK, NULL);
  lua_newtable(L);
  lua_newtable(L);
}

static void add_pending(lua_State *L, size_t *size, int table, int partner) {
  lua_pushvalue(L, table);
  lua_rawseti(L, PENDING, (lua_Integer)++ * size);
  lua_pushvalue(L, partner);
  lua_rawseti(L, PENDING, (lua_Integer)++ * size);
}

// Makes the last pending pair the SOURCE and its PARTNER, and pushes nil as the first KEY.
static void open_pending(lua_State *L, size_t *size) {
  lua_settop(L, RESULT);
  *size -= 2;
  lua_rawgeti(L, PENDING, (lua_Integer)*size + 1);
  pl_push_contents(L, SOURCE);
  lua_replace(L, SOURCE);
  lua_rawgeti(L, PENDING, (lua_Integer)*size + 2);
  lua_pushnil(L);
}

// Pushes what stands for a value in the copy. VISITED maps each table to its copy, which is filled
// in later.
static void push_copy(lua_State *L, model *m, size_t *pending, int index) {
  if (pl_test_handle(L, index, TYPE_FORMULA)) {
    lua_pushboolean(L, pl_evaluate(m, pl_formula_at(L, index, pl_argument(2))));
    return;
  }
  if (pl_test_handle(L, index, TYPE_INTEGER)) {
    pl_push_value_of(L, m, pl_integer_at(L, index, pl_argument(2)));
    return;
  }
  lua_pushvalue(L, index);
  if (!lua_istable(L, index) || lua_rawget(L, VISITED) != LUA_TNIL) return;
  lua_pop(L, 1);
  lua_newtable(L);
  lua_pushvalue(L, index);
  lua_pushvalue(L, -2);
  lua_rawset(L, VISITED);
  add_pending(L, pending, index, lua_gettop(L));
}

static void check_plan(lua_State *L, int argument) {
  if (!lua_istable(L, argument) && !pl_test_handle(L, argument, TYPE_FORMULA) &&
      !pl_test_handle(L, argument, TYPE_INTEGER))
    pl_type_error(L, argument, pl_argument(argument), "table, formula or integer", NULL);
}

int pl_model_values(lua_State *L, context *ctx) {
  model *const m = pl_object_at(L, 1, TYPE_MODEL, "model");
  size_t pending = 0;
  check_plan(L, 2);
  begin_walk(L);
  push_copy(L, m, &pending, 2);
  while (pending && pl_ok(ctx)) {
    for (open_pending(L, &pending); pl_tick(ctx, 10) && lua_next(L, SOURCE); lua_settop(L, KEY)) {
      lua_pushvalue(L, KEY);
      push_copy(L, m, &pending, VALUE);
      lua_rawset(L, PARTNER);
    }
  }
  lua_settop(L, RESULT);
  return 1;
}

// Returns whether the pair is new. VISITED maps each table to the set of its partners.
static bool visit_pair(lua_State *L, int table, int saved) {
  const int top = lua_gettop(L);
  lua_pushvalue(L, table);
  if (lua_rawget(L, VISITED) == LUA_TNIL) {
    lua_newtable(L);
    lua_pushvalue(L, table);
    lua_pushvalue(L, -2);
    lua_rawset(L, VISITED);
  }
  const int partners = lua_gettop(L);
  lua_pushvalue(L, saved);
  const bool is_new = lua_rawget(L, partners) == LUA_TNIL;
  lua_pushvalue(L, saved);
  lua_pushboolean(L, true);
  lua_rawset(L, partners);
  lua_settop(L, top);
  return is_new;
}

// Whether the item can take a value of that kind. A constant needs no hint, unless it can be
// undefined.
static bool can_take(lua_State *L, int item, int saved) {
  lua_Integer whole = 0;
  if (pl_test_handle(L, item, TYPE_FORMULA))
    return lua_isboolean(L, saved) && !pl_constant(pl_formula_at(L, item, pl_argument(1)));
  if (!pl_test_handle(L, item, TYPE_INTEGER) || !pl_test_whole(L, saved, &whole)) return false;
  const integer a = pl_integer_at(L, item, pl_argument(1));
  return !pl_is_fixed(a) || !pl_constant(a.undefined);
}

typedef struct {
  size_t pending;
  lua_Integer count; // of the pairs in RESULT
  bool has_unsaved;  // Some formula, or some integer that is always defined, has no saved value.
  bool has_saved;    // Some formula or integer has one, of whatever kind.
} matching;

static void match(lua_State *L, matching *m, int item, int saved) {
  if (lua_istable(L, item) && lua_istable(L, saved) && visit_pair(L, item, saved))
    add_pending(L, &m->pending, item, saved);
  const bool is_formula = pl_test_handle(L, item, TYPE_FORMULA),
             is_integer = pl_test_handle(L, item, TYPE_INTEGER);
  m->has_saved |= (is_formula || is_integer) && !lua_isnil(L, saved);
  m->has_unsaved |=
      lua_isnil(L, saved) &&
      (is_formula || (is_integer && pl_is_false(pl_integer_at(L, item, pl_argument(1)).undefined)));
  if (!can_take(L, item, saved)) return;
  lua_createtable(L, 2, 0);
  lua_pushvalue(L, item);
  lua_rawseti(L, -2, 1);
  lua_pushvalue(L, saved);
  lua_rawseti(L, -2, 2);
  lua_rawseti(L, RESULT, ++m->count);
}

// The keys by which the pair at `position` of RESULT is sorted, from the least significant.
enum { BY_VALUE, BY_CONSTANT, BY_SIGN, BY_NODE, SORTING_KEYS };

static uint64_t sorting_key(lua_State *L, uint64_t position, unsigned which) {
  const int top = lua_gettop(L);
  lua_rawgeti(L, RESULT, (lua_Integer)position);
  lua_rawgeti(L, top + 1, 1);
  lua_rawgeti(L, top + 1, 2);
  const bool is_formula = lua_isboolean(L, -1);
  const integer a = is_formula ? (integer){.atom = pl_formula_at(L, -2, pl_argument(1))}
                               : pl_integer_at(L, -2, pl_argument(1));
  const uint64_t keys[SORTING_KEYS] = {
      (uint64_t)(is_formula ? lua_toboolean(L, -1) : pl_whole_at(L, -1, pl_argument(2))),
      (uint64_t)a.low, 2U * pl_is_negation(a.atom) + is_formula,
      pl_node(pl_state(L)->ctx, a.atom)->key};
  lua_settop(L, top);
  return keys[which];
}

// The order of a hint steers its repair, so it must not be that of `next`. Older variables go
// first.
static void push_sorted(lua_State *L, context *ctx, size_t count) {
  keyed *const order = lua_newuserdatauv(L, count * sizeof *order, 0);
  for (size_t i = 0; i < count; i++) order[i].value = i + 1;
  for (unsigned which = 0; which < SORTING_KEYS && pl_ok(ctx); which++) {
    for (size_t i = 0; i < count && pl_tick(ctx, 10); i++)
      order[i].key = sorting_key(L, order[i].value, which);
    if (pl_ok(ctx)) pl_sort(ctx, order, count);
  }
  lua_createtable(L, (int)count, 0);
  for (size_t i = 0; i < count && pl_tick(ctx, 2); i++) {
    lua_rawgeti(L, RESULT, (lua_Integer)order[i].value);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}

int pl_hint_from_values(lua_State *L, context *ctx) {
  matching m = {0};
  check_plan(L, 1);
  if (lua_istable(L, 1) && !lua_istable(L, 2))
    pl_type_error(L, 2, pl_argument(2), "table of saved values",
                  pl_test_handle(L, 2, TYPE_MODEL) ? "a model is a hint as it is" : NULL);
  begin_walk(L);
  lua_newtable(L);
  match(L, &m, 1, 2);
  while (m.pending && pl_ok(ctx)) {
    for (open_pending(L, &m.pending); pl_tick(ctx, 20) && lua_next(L, SOURCE); lua_settop(L, KEY)) {
      lua_pushvalue(L, KEY);
      lua_rawget(L, PARTNER);
      match(L, &m, VALUE, VALUE + 1);
    }
  }
  if (m.has_unsaved && !m.has_saved && pl_ok(ctx))
    pl_warn(L, "'hint' has matched no saved value with a formula or an integer");
  lua_settop(L, RESULT);
  if (pl_ok(ctx)) push_sorted(L, ctx, (size_t)m.count);
  return 1;
}
