#include "binding/statement.h"

#include "binding/constraints.h"
#include "binding/maxsat.h"
#include "binding/problem.h"
#include "binding/records.h"
#include "formula/integer.h"

#include <string.h>

enum { CONTENTS = 2 }; // the argument

// To a format other than FlatZinc, a table with only the last two keys has named formulas.
enum { HARD, SOFT, VARS, MINIMIZE, MAXIMIZE, KEYS };
static const char *const keys[] = {"hard", "soft", "vars", "minimize", "maximize"};

// Reads the value on top, which may be whatever `plsat.minimize` takes.
static void read_objective(lua_State *L, place from, statement *s) {
  enum { MOST_BITS = 63 };
  context *const ctx = pl_state(L)->ctx;
  const int top = lua_gettop(L);
  size_t count = 0;
  if (lua_istable(L, top)) {
    const ref *const bits = pl_formulas_at(L, top, from, &count);
    if (count > MOST_BITS)
      pl_argument_error(L, CONTENTS, "%s has more than %d bits", from.field, MOST_BITS);
    accumulator number = {0};
    for (size_t i = 0; i < count; i++)
      pl_accumulate(ctx, &number, pl_integer_of(bits[i]), (wide)1 << i);
    pl_statement_add_criterion(ctx, s, pl_accumulated(ctx, &number));
  } else if (pl_test_handle(L, top, TYPE_LEXICOGRAPHIC)) {
    lua_getiuservalue(L, top, 1);
    const integer *const items = pl_integers_at(L, -1, from, &count);
    for (size_t i = 0; i < count; i++) pl_statement_add_criterion(ctx, s, items[i]);
  } else {
    pl_statement_add_criterion(ctx, s, pl_integer_at(L, top, from));
  }
  lua_settop(L, top);
}

// Adds the value on top to the output, whose first item decides its type.
static void add_item(lua_State *L, place from, output *o, statement *s) {
  context *const ctx = pl_state(L)->ctx;
  if (!o->items) o->is_formula = pl_test_handle(L, -1, TYPE_FORMULA);
  const integer item =
      o->is_formula ? pl_integer_of(pl_formula_at(L, -1, from)) : pl_integer_at(L, -1, from);
  if (!pl_ok(ctx) || !PUSH(ctx, s->items, item)) return;
  pl_pin_integer(ctx, item);
  o->items++;
}

static void read_vars(lua_State *L, int index, statement *s) {
  context *const ctx = pl_state(L)->ctx;
  const place from = {CONTENTS, "'vars'", 0};
  const size_t count = pl_list_at(L, index, from);
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 5); i++, lua_pop(L, 1)) {
    output o = {.first_item = s->items.size};
    lua_rawgeti(L, index, i);
    add_item(L, pl_item(from, i), &o, s);
    PUSH(ctx, s->outputs, o);
  }
}

// Pushes a field of the table at `index`, without a metamethod, and returns its type.
static int push_raw(lua_State *L, int index, const char *key) {
  index = lua_absindex(L, index);
  lua_pushstring(L, key);
  return lua_rawget(L, index);
}

// A float or a set is a table with fields. Neither is written, alone or in an array.
static bool is_float_or_set(lua_State *L, int value, bool is_array) {
  if (!is_array) return lua_istable(L, value);
  const bool has_table = lua_istable(L, value) && lua_rawgeti(L, value, 1) == LUA_TTABLE;
  lua_settop(L, value);
  return has_table;
}

static void read_array(lua_State *L, int dimensions, int list, output *o, statement *s) {
  context *const ctx = pl_state(L)->ctx;
  const place of_ranges = {CONTENTS, "'dimensions'", 0}, of_items = {CONTENTS, "an output", 0};
  o->dimensions = pl_list_at(L, dimensions, of_ranges);
  for (lua_Integer i = 1; i <= (lua_Integer)o->dimensions && pl_tick(ctx, 5); i++) {
    lua_rawgeti(L, dimensions, i);
    pl_list_at(L, -1, pl_item(of_ranges, i));
    lua_rawgeti(L, -1, 1);
    lua_rawgeti(L, -2, 2);
    const index_range range = {pl_whole_at(L, -2, of_ranges), pl_whole_at(L, -1, of_ranges)};
    PUSH(ctx, s->dimensions, range);
    lua_pop(L, 3);
  }
  if (!o->dimensions) pl_argument_error(L, CONTENTS, "the list for 'dimensions' is empty");

  const size_t count = pl_list_at(L, list, of_items);
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 5); i++, lua_pop(L, 1)) {
    lua_rawgeti(L, list, i);
    add_item(L, pl_item(of_items, i), o, s);
  }
}

// Reads the `outputs` of a FlatZinc problem, whose values are in its `vars`.
static void read_outputs(lua_State *L, statement *s) {
  context *const ctx = pl_state(L)->ctx;
  const place from = {CONTENTS, "'outputs'", 0};
  if (push_raw(L, CONTENTS, "vars") != LUA_TTABLE)
    pl_type_error(L, -1, (place){CONTENTS, "'vars'", 0}, "table", NULL);
  push_raw(L, CONTENTS, "outputs");
  const int outputs = lua_gettop(L), vars = outputs - 1;
  const size_t count = pl_list_at(L, outputs, from);
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 10); i++) {
    lua_settop(L, outputs);
    table_record r = pl_push_record(L, outputs, from, "output", i);
    const place of_name = pl_push_field(L, &r, "name");
    const char *const name = pl_string_at(L, -1, of_name);
    const bool is_array = push_raw(L, r.index, "dimensions") != LUA_TNIL;
    push_raw(L, vars, name);
    const int value = lua_gettop(L);
    if (is_float_or_set(L, value, is_array)) continue;

    output o = {s->names.size + 1, .first_item = s->items.size,
                .first_dimension = s->dimensions.size};
    APPEND(ctx, s->names, name, strlen(name) + 1);
    if (is_array)
      read_array(L, value - 1, value, &o, s);
    else
      add_item(L, pl_item(from, i), &o, s);
    PUSH(ctx, s->outputs, o);
  }
  s->has_only_outputs = true;
}

static bool is_flatzinc_problem(lua_State *L) {
  if (!lua_istable(L, CONTENTS)) return false;
  const bool found =
      push_raw(L, CONTENTS, "format") == LUA_TSTRING && !strcmp(lua_tostring(L, -1), "fzn");
  lua_pop(L, 1);
  return found;
}

static void read_flatzinc_problem(lua_State *L, bool is_flatzinc, statement *s) {
  static const char *const goals[] = {"satisfy", "minimize", "maximize", NULL};
  table_record r = pl_check_record(L, CONTENTS, "problem");
  s->goal = pl_word_field(L, &r, "goal", goals);
  if (s->goal != GOAL_SATISFY) read_objective(L, pl_push_field(L, &r, "objective"), s);
  const place of_hard = pl_push_field(L, &r, "hard");
  pl_keep(pl_state(L)->ctx, &s->hard, pl_constraint_at(L, lua_gettop(L), of_hard));
  if (is_flatzinc) read_outputs(L, s);
}

// A statement is a table with one of the first `count` keys. Any other table is a constraint.
static bool is_statement(lua_State *L, size_t count) {
  if (!lua_istable(L, CONTENTS) || lua_rawlen(L, CONTENTS)) return false;
  bool has_key = false;
  for (size_t i = 0; i < count && !has_key; i++, lua_pop(L, 1))
    has_key = lua_getfield(L, CONTENTS, keys[i]) != LUA_TNIL;
  return has_key;
}

// Pushes the value for each key.
static void push_contents(lua_State *L, bool is_flatzinc) {
  const int top = lua_gettop(L);
  if (pl_test_handle(L, CONTENTS, TYPE_PROBLEM)) {
    for (size_t i = 0; i < MINIMIZE; i++) pl_push_problem_field(L, CONTENTS, keys[i]);
  } else if (is_statement(L, is_flatzinc ? KEYS : MINIMIZE)) {
    size_t known = 0;
    for (size_t i = 0; i < KEYS; i++) known += lua_getfield(L, CONTENTS, keys[i]) != LUA_TNIL;
    for (lua_pushnil(L); lua_next(L, CONTENTS); lua_pop(L, 1))
      if (!known--)
        pl_argument_error(L, CONTENTS, "the table takes only the keys hard, soft%s",
                          is_flatzinc ? ", vars, minimize and maximize" : " and vars");
  } else {
    pl_push_formula(L, pl_constraint_at(L, CONTENTS, pl_argument(CONTENTS)));
  }
  lua_settop(L, top + KEYS);
}

static bool has_entry(lua_State *L, int index) {
  if (!lua_istable(L, index)) return false;
  lua_pushnil(L);
  const bool found = lua_next(L, index);
  lua_pop(L, found ? 2 : 0);
  return found;
}

static void read_parts(lua_State *L, bool is_flatzinc, statement *s) {
  const int first = lua_gettop(L) + 1;
  push_contents(L, is_flatzinc);
  if (!lua_isnil(L, first + VARS) && is_flatzinc)
    read_vars(L, first + VARS, s);
  else if (!lua_isnil(L, first + VARS))
    pl_keep_formulas(L, first + VARS, (place){CONTENTS, "'vars'", 0}, &s->vars);
  integer cost = {0};
  const bool keeps_integers = is_flatzinc && lua_istable(L, CONTENTS);
  if (pl_read_statement(L, CONTENTS, first + HARD, first + SOFT, &s->hard, &s->soft,
                        keeps_integers ? &cost : NULL))
    pl_statement_add_criterion(pl_state(L)->ctx, s, cost);

  const problem *const read = pl_test_handle(L, CONTENTS, TYPE_PROBLEM)
                                  ? pl_object_at(L, CONTENTS, TYPE_PROBLEM, "problem")
                                  : NULL;
  if (has_entry(L, first + SOFT)) s->goal = read && read->maximize ? GOAL_MAXIMIZE : GOAL_MINIMIZE;
  for (int key = MINIMIZE; key <= MAXIMIZE; key++) {
    if (lua_isnil(L, first + key)) continue;
    if (s->goal != GOAL_SATISFY)
      pl_argument_error(L, CONTENTS,
                        "a file has one objective; give only one of soft, minimize and maximize");
    s->goal = key == MINIMIZE ? GOAL_MINIMIZE : GOAL_MAXIMIZE;
    lua_pushvalue(L, first + key);
    read_objective(L, (place){CONTENTS, key == MINIMIZE ? "'minimize'" : "'maximize'", 0}, s);
  }
}

void pl_read_contents(lua_State *L, bool is_flatzinc, statement *out) {
  const int top = lua_gettop(L);
  (is_flatzinc_problem(L) ? read_flatzinc_problem : read_parts)(L, is_flatzinc, out);
  lua_settop(L, top);
}
