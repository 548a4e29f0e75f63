#include "binding/options.h"
#include "binding/parts.h"

static integer add_up(context *ctx, const ref *items, size_t count, bool as_bits) {
  accumulator total = {0};
  for (size_t i = 0; i < count && pl_ok(ctx); i++)
    pl_accumulate(ctx, &total, pl_integer_of(items[i]), as_bits ? (wide)1 << i : 1);
  return pl_accumulated(ctx, &total);
}

static int bound_count(lua_State *L, context *ctx, relation how) {
  const integer k = pl_integer_at(L, 1, pl_argument(1));
  const encoding wanted = pl_check_encoding(L, 3);
  size_t count = 0;
  const ref *const items = pl_formulas_at(L, 2, pl_argument(2), &count);
  if (pl_is_fixed(k) && pl_is_false(k.undefined))
    return pl_push_formula(L, pl_count_compare(ctx, items, count, how, k.low, wanted));
  return pl_push_formula(L,
                         pl_integer_compare(ctx, add_up(ctx, items, count, false), how, k, wanted));
}

static int at_most(lua_State *L, context *ctx) { return bound_count(L, ctx, RELATION_LE); }
static int at_least(lua_State *L, context *ctx) { return bound_count(L, ctx, RELATION_GE); }
static int exactly(lua_State *L, context *ctx) { return bound_count(L, ctx, RELATION_EQ); }

static int add_up_formulas(lua_State *L, context *ctx, bool as_bits) {
  enum { MOST_BITS = 63 };
  size_t count = 0;
  const ref *const items = pl_formulas_at(L, 1, pl_argument(1), &count);
  while (as_bits && count && pl_is_false(items[count - 1])) count--;
  if (as_bits && count > MOST_BITS && pl_ok(ctx))
    pl_argument_error(L, 1, "an integer has at most %d bits, got %I", MOST_BITS,
                      (lua_Integer)count);
  return pl_push_integer(L, add_up(ctx, items, count, as_bits));
}

static int integer_count(lua_State *L, context *ctx) { return add_up_formulas(L, ctx, false); }
static int integer_number(lua_State *L, context *ctx) { return add_up_formulas(L, ctx, true); }

typedef struct {
  integer value;
  lua_Integer coefficient;
} summand;

// The item on top is a pair of a coefficient and a value, or a value alone.
static summand check_summand(lua_State *L, place from) {
  summand s = {.coefficient = 1};
  if (lua_istable(L, -1)) {
    if (pl_list_at(L, -1, from) != 2)
      pl_argument_error(L, 1, "a pair {coefficient, value} expected at index %I", from.item);
    lua_rawgeti(L, -1, 1);
    if (!pl_test_whole(L, -1, &s.coefficient))
      pl_type_error(L, -1, from, "whole coefficient", pl_number_advice(L, -1));
    lua_pop(L, 1);
    lua_rawgeti(L, -1, 2);
    lua_remove(L, -2);
  }

  ref f = REF_FALSE;
  s.value = pl_test_formula(L, -1, &f) ? pl_integer_of(f) : pl_integer_at(L, -1, from);
  lua_pop(L, 1);
  return s;
}

static int integer_linear(lua_State *L, context *ctx) {
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  summand *const summands = lua_newuserdatauv(L, count * sizeof *summands, 0);
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 5); i++) {
    lua_rawgeti(L, 1, i);
    summands[i - 1] = check_summand(L, pl_item(pl_argument(1), i));
  }

  accumulator total = {0};
  for (const summand *s = summands; s < summands + count && pl_ok(ctx); s++)
    pl_accumulate(ctx, &total, s->value, s->coefficient);
  return pl_push_integer(L, pl_accumulated(ctx, &total));
}

int pl_open_sums(lua_State *L) {
  static const entry functions[] = {{"at_most", at_most, .arguments = 3},
                                    {"at_least", at_least, .arguments = 3},
                                    {"exactly", exactly, .arguments = 3},
                                    {"count", integer_count, .arguments = 1},
                                    {"number", integer_number, .arguments = 1},
                                    {"linear", integer_linear, .arguments = 1},
                                    {NULL}};
  pl_register(L, functions);
  return 0;
}
