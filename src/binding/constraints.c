// A table is the conjunction of its values. Under a number, a table is a clause; under a string, it
// is a constraint again, so that rules can be grouped.
#include "binding/constraints.h"

// The limit on nested tables. No grouping needs more, and it stops a table that contains itself.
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

// Counts the entries up to the first key that `pl_count_rules` refuses. If there is one, it is left
// on top of the stack and `hole` is set to the first index that the list lacks.
static size_t scan_keys(lua_State *L, int table, lua_Integer *hole) {
  lua_Integer listed = 0;
  while (has_item(L, table, listed + 1)) listed++;
  const bool is_list = listed || has_item(L, table, 2);

  size_t count = 0;
  for (lua_pushnil(L); !*hole && lua_next(L, table); count++) {
    lua_pop(L, 1);
    if (!lua_isstring(L, -1) || (is_list && lua_isinteger(L, -1) && lua_tointeger(L, -1) > listed))
      *hole = listed + 1;
  }
  pl_spend(pl_state(L)->ctx, 3 * count);
  return count;
}

bool pl_has_bad_key(lua_State *L, int table) {
  lua_Integer hole = 0;
  scan_keys(L, table, &hole);
  if (hole) lua_pop(L, 1);
  return hole;
}

size_t pl_count_rules(lua_State *L, int table, place from) {
  lua_Integer hole = 0;
  const size_t count = scan_keys(L, table, &hole);
  if (!hole) return count;
  pl_check_rule_name(L, -1, from.argument);
  pl_hole_error(L, from, hole);
}

// What a table has been seen to hold. A list of rules inside it is taken for one clause, which is
// seldom meant unless the whole table is in conjunctive normal form.
typedef struct {
  lua_Integer clause, odd_clause; // the least key of any clause, and of one with more than literals
  bool has_clause, has_odd_clause, has_formula;
} contents;

static bool is_literal(const context *ctx, ref f) {
  return pl_kind(ctx, f) == NODE_VARIABLE || pl_kind(ctx, f) == NODE_FALSE;
}

static void note_clause(const context *ctx, contents *seen, lua_Integer key, const ref *items,
                        size_t size) {
  if (!seen->has_clause || key < seen->clause) seen->clause = key;
  seen->has_clause = true;
  size_t literals = 0;
  while (literals < size && is_literal(ctx, items[literals])) literals++;
  if (literals == size) return;
  if (!seen->has_odd_clause || key < seen->odd_clause) seen->odd_clause = key;
  seen->has_odd_clause = true;
}

static void warn_of_clause(lua_State *L, const contents *seen, place from) {
  if (!seen->has_odd_clause && !(seen->has_clause && seen->has_formula)) return;
  pl_warn(L,
          "the list at index %I of %s is taken as a clause, so only one of its items has to hold "
          "(write plsat.all{...} to require all of them, or plsat.any{...} if one is enough)",
          seen->has_odd_clause ? seen->odd_clause : seen->clause,
          from.field ? from.field : "the constraint");
}

// Most clauses are short. Those are read onto the C stack, which leaves Lua no garbage to collect.
enum { SHORT_CLAUSE = 16 };

// Gives the size of the clause, or 0 unless it is a short list of formulas.
static size_t read_short_clause(lua_State *L, int table, ref *literals) {
  const size_t length = lua_rawlen(L, table);
  if (length > SHORT_CLAUSE) return 0;
  const int top = lua_gettop(L);
  size_t count = 0;
  bool is_plain = true;
  for (lua_pushnil(L); is_plain && lua_next(L, table); lua_pop(L, 1)) {
    const size_t at = lua_isinteger(L, -2) ? (size_t)lua_tointeger(L, -2) - 1 : length;
    is_plain = at < length && pl_test_formula(L, -1, &literals[at]);
    count++;
  }
  lua_settop(L, top);
  pl_tick(pl_state(L)->ctx, 4 * count);
  return is_plain && count == length ? length : 0;
}

static ref constraint_at(lua_State *L, int index, place from, unsigned depth);

// The key and its value are on top, and it may leave more above them.
// NOLINTNEXTLINE(misc-no-recursion): to a depth of DEEPEST
static ref entry_on_top(lua_State *L, place from, unsigned depth, contents *seen) {
  const int value = lua_gettop(L), key = value - 1;
  ref f = REF_FALSE;
  seen->has_formula |= !lua_istable(L, value);
  if (pl_test_formula(L, value, &f)) return f;
  if (!lua_isinteger(L, key)) {
    const char *const name = lua_pushfstring(L, "'%s'", luaL_tolstring(L, key, NULL));
    return constraint_at(L, value, (place){from.argument, name, 0}, depth + 1);
  }
  if (!lua_istable(L, value))
    return constraint_at(L, value, pl_item(from, lua_tointeger(L, key)), depth);

  ref short_clause[SHORT_CLAUSE];
  size_t size = read_short_clause(L, value, short_clause);
  const ref *literals = short_clause;
  if (!size) {
    char name[DECIMAL_SIZE + 8];
    snprintf(name, sizeof name, "clause %" PRId64, (int64_t)lua_tointeger(L, key));
    literals = pl_formulas_at(L, value, (place){from.argument, name, 0}, &size);
  }
  note_clause(pl_state(L)->ctx, seen, lua_tointeger(L, key), literals, size);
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
  const size_t count = pl_count_rules(L, table, from);
  ref *const parts = lua_newuserdatauv(L, count * sizeof *parts, 0);
  contents seen = {0};
  size_t taken = 0; // a finalizer may change the table meanwhile
  for (lua_pushnil(L); taken < count && pl_tick(ctx, 10) && lua_next(L, table);
       lua_settop(L, top + 2))
    parts[taken++] = entry_on_top(L, from, depth, &seen);
  if (pl_ok(ctx)) warn_of_clause(L, &seen, from);

  const ref all = pl_ok(ctx) ? pl_all(ctx, parts, taken) : REF_FALSE;
  lua_settop(L, top);
  return all;
}

ref pl_verdict_at(lua_State *L, int index) {
  if (!lua_istable(L, index) && !pl_test_cnf(L, index) && !pl_test_handle(L, index, TYPE_FORMULA))
    pl_error(L, "'check' must return nil, a boolean or a constraint, got %s",
             pl_test_handle(L, index, TYPE_INTEGER) ? "an integer" : luaL_typename(L, index));
  return constraint_at(L, index, (place){NO_ARGUMENT, "the result of 'check'", 0}, 0);
}

ref pl_constraint_at(lua_State *L, int index, place from) {
  return constraint_at(L, index, from, 0);
}
