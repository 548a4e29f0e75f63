// The global constraints on lists of integers.
#include "binding/parts.h"
#include "binding/records.h"
#include "constraints/all_different.h"
#include "constraints/circuit/circuit.h"
#include "constraints/inverse.h"
#include "constraints/one_of.h"
#include "constraints/regular.h"

static int all_different(lua_State *L, context *ctx) {
  size_t count = 0;
  lua_settop(L, 1);
  const integer *const items = pl_integers_at(L, 1, pl_argument(1), &count);
  return pl_push_formula(L, pl_all_different(ctx, items, count));
}

// Reads the tuple on top, if it is a plain list of `count` Lua integers.
static bool read_numbers(lua_State *L, size_t count, integer *out) {
  size_t read = 0;
  if (!lua_istable(L, -1)) return false;
  for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1)) {
    if (read == count || !lua_isinteger(L, -1) || !lua_isinteger(L, -2) ||
        (size_t)lua_tointeger(L, -2) != read + 1)
      return false;
    out[read++] = pl_integer_constant(lua_tointeger(L, -1));
  }
  return read == count;
}

static int one_of(lua_State *L, context *ctx) {
  size_t count = 0;
  lua_settop(L, 2);
  const integer *const items = pl_integers_at(L, 1, pl_argument(1), &count);
  const size_t rows = pl_list_at(L, 2, pl_argument(2));
  integer *const tuples = lua_newuserdatauv(L, rows * count * sizeof *tuples, 0);
  const int top = lua_gettop(L);
  for (lua_Integer i = 1; i <= (lua_Integer)rows && pl_tick(ctx, 5 + 2 * count);
       i++, lua_settop(L, top)) {
    integer *const tuple = tuples + (size_t)(i - 1) * count;
    lua_rawgeti(L, 2, i);
    if (read_numbers(L, count, tuple)) continue;
    size_t size = 0;
    const place from = {2, lua_pushfstring(L, "tuple %I", i), 0};
    const integer *const given = pl_integers_at(L, top + 1, from, &size);
    if (size != count && pl_ok(ctx))
      pl_argument_error(L, 2, "tuple %I has %I values for %I integers", i, (lua_Integer)size,
                        (lua_Integer)count);
    for (size_t k = 0; k < MIN(size, count); k++) tuple[k] = given[k];
  }
  return pl_ok(ctx) ? pl_push_formula(L, pl_one_of(ctx, items, count, tuples, rows)) : 0;
}

static int circuit(lua_State *L, context *ctx) {
  bool partial = false;
  if (!lua_isnoneornil(L, 2)) {
    table_record options = pl_check_record(L, 2, "table of options");
    pl_check_fields(L, &options, 0, (const char *const[]){"partial", NULL});
    partial = pl_boolean_field(L, &options, "partial");
  }
  size_t count = 0;
  const integer *const next = pl_integers_at(L, 1, pl_argument(1), &count);
  return pl_ok(ctx) ? pl_push_formula(L, pl_circuit(ctx, next, count, partial)) : 0;
}

static int inverse(lua_State *L, context *ctx) {
  size_t count = 0, other = 0;
  lua_settop(L, 2);
  const integer *const f = pl_integers_at(L, 1, pl_argument(1), &count);
  const integer *const g = pl_integers_at(L, 2, pl_argument(2), &other);
  if (!pl_ok(ctx)) return 0;
  if (count != other)
    pl_argument_error(L, 2, "the list has %I items, and the first has %I", (lua_Integer)other,
                      (lua_Integer)count);
  return pl_push_formula(L, pl_inverse(ctx, f, g, count));
}

// States are numbered as they are met.
typedef struct {
  int table; // on the stack: the number of each
  int64_t count;
} state_numbers;

// Pops a state, which is a whole number or a string.
static int64_t pop_state(lua_State *L, state_numbers *numbers, place from) {
  lua_Integer whole = 0;
  if (lua_type(L, -1) != LUA_TSTRING) {
    if (!pl_test_whole(L, -1, &whole))
      pl_type_error(L, -1, from, "state", "a state is a whole number or a string");
    lua_pop(L, 1);
    lua_pushinteger(L, whole);
  }

  lua_pushvalue(L, -1);
  const bool is_new = lua_rawget(L, numbers->table) == LUA_TNIL;
  const int64_t number = is_new ? numbers->count++ : lua_tointeger(L, -1);
  lua_pop(L, 1);
  lua_pushinteger(L, number);
  lua_rawset(L, numbers->table);
  return number;
}

// Pushes a userdata that holds them.
static const move *read_moves(lua_State *L, table_record *rules, state_numbers *numbers,
                              size_t *count) {
  const place from = pl_push_field(L, rules, "moves");
  const int list = lua_gettop(L);
  *count = pl_list_at(L, list, from);
  move *const moves = lua_newuserdatauv(L, *count * sizeof *moves, 0);
  for (size_t i = 0; i < *count && pl_tick(pl_state(L)->ctx, 50); i++) {
    table_record r = pl_push_record(L, list, from, "move", (lua_Integer)i + 1);
    pl_check_fields(L, &r, 3, (const char *const[]){NULL});
    moves[i].from = pop_state(L, numbers, pl_push_nth_field(L, &r, 1, "from"));
    moves[i].value = pl_whole_at(L, -1, pl_push_nth_field(L, &r, 2, "value"));
    moves[i].to = pop_state(L, numbers, pl_push_nth_field(L, &r, 3, "to"));
    lua_settop(L, list + 1);
  }
  return moves;
}

// Likewise. It has room for the states that only this list has.
static const int64_t *read_accepting(lua_State *L, table_record *rules, state_numbers *numbers) {
  const place from = pl_push_field(L, rules, "accept");
  const int list = lua_gettop(L);
  const size_t count = pl_list_at(L, list, from), room = (size_t)numbers->count + count;
  int64_t *const accepts = lua_newuserdatauv(L, room * sizeof *accepts, 0);
  for (size_t i = 0; i < room; i++) accepts[i] = false;
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(pl_state(L)->ctx, 10); i++) {
    lua_rawgeti(L, list, i);
    accepts[pop_state(L, numbers, pl_item(from, i))] = true;
  }
  return accepts;
}

static int regular(lua_State *L, context *ctx) {
  lua_settop(L, 2);
  size_t count = 0;
  const integer *const items = pl_integers_at(L, 1, pl_argument(1), &count);
  table_record rules = pl_check_record(L, 2, "automaton");
  pl_check_fields(L, &rules, 0, (const char *const[]){"start", "accept", "moves", NULL});

  lua_newtable(L);
  state_numbers numbers = {lua_gettop(L)};
  automaton made = {0};
  pop_state(L, &numbers, pl_push_field(L, &rules, "start"));
  made.moves = read_moves(L, &rules, &numbers, &made.move_count);
  made.accepts = read_accepting(L, &rules, &numbers);
  made.states = (size_t)numbers.count;
  return pl_ok(ctx) ? pl_push_formula(L, pl_regular(ctx, items, count, made)) : 0;
}

int pl_open_sequences(lua_State *L) {
  static const entry functions[] = {{"all_different", all_different, .arguments = 1},
                                    {"one_of", one_of, .arguments = 2},
                                    {"circuit", circuit, .arguments = 2},
                                    {"inverse", inverse, .arguments = 2},
                                    {"regular", regular, .arguments = 2},
                                    {NULL}};
  pl_register(L, functions);
  return 0;
}
