// Counts and integers.
#include "binding/options.h"
#include "binding/parts.h"
#include "formula/print.h"

#include <string.h>

static integer check_integer(lua_State *L, int argument) {
  return pl_integer_at(L, argument, pl_argument(argument));
}

// The `encoding` of an optional last table.
static encoding check_encoding(lua_State *L, int argument) {
  if (!pl_check_keys(L, argument, KEY(OPTION_ENCODING)) ||
      !pl_push_option(L, argument, OPTION_ENCODING))
    return ENCODING_AUTO;
  const encoding wanted = pl_encoding_at(L, -1, (place){argument, "'encoding'", 0});
  lua_pop(L, 1);
  return wanted;
}

static int bound_count(lua_State *L, context *ctx, relation how) {
  const integer k = check_integer(L, 1);
  const encoding wanted = check_encoding(L, 3);
  size_t count = 0;
  const ref *const items = pl_formulas_at(L, 2, pl_argument(2), &count);
  if (k.low == k.high)
    return pl_push_formula(L, pl_count_compare(ctx, items, count, how, k.low, wanted));
  accumulator total = {0};
  for (size_t i = 0; i < count; i++) pl_accumulate_formula(ctx, &total, items[i], 1);
  return pl_push_formula(L, pl_integer_compare(ctx, pl_accumulated(ctx, &total), how, k, wanted));
}

static int at_most(lua_State *L, context *ctx) { return bound_count(L, ctx, RELATION_LE); }
static int at_least(lua_State *L, context *ctx) { return bound_count(L, ctx, RELATION_GE); }
static int exactly(lua_State *L, context *ctx) { return bound_count(L, ctx, RELATION_EQ); }

static int integer_new(lua_State *L, context *ctx) {
  const lua_Integer low = pl_whole_at(L, 1, pl_argument(1)),
                    high = pl_whole_at(L, 2, pl_argument(2));
  if (low > high) pl_argument_error(L, 2, "the range from %I to %I is empty", low, high);
  return pl_push_integer(
      L, pl_integer_variable(ctx, low, high,
                             lua_isnoneornil(L, 3) ? NULL : pl_string_at(L, 3, pl_argument(3))));
}

static int add_up_formulas(lua_State *L, context *ctx, bool as_bits) {
  enum { MOST_BITS = 63 };
  size_t count = 0;
  const ref *const items = pl_formulas_at(L, 1, pl_argument(1), &count);
  while (as_bits && count && pl_is_false(items[count - 1])) count--;
  if (as_bits && count > MOST_BITS && pl_ok(ctx))
    pl_argument_error(L, 1, "an integer has at most %d bits, got %I", MOST_BITS,
                      (lua_Integer)count);
  accumulator total = {0};
  for (size_t i = 0; i < count && pl_ok(ctx); i++)
    pl_accumulate_formula(ctx, &total, items[i], as_bits ? (wide)1 << i : 1);
  return pl_push_integer(L, pl_accumulated(ctx, &total));
}

static int integer_count(lua_State *L, context *ctx) { return add_up_formulas(L, ctx, false); }
static int integer_number(lua_State *L, context *ctx) { return add_up_formulas(L, ctx, true); }

// Lua aligns a userdata for 64 bits only.
static void *push_aligned(lua_State *L, size_t count, size_t size) {
  char *const block = lua_newuserdatauv(L, count * size + sizeof(wide), 0);
  return block + (0 - (uintptr_t)block) % sizeof(wide);
}

typedef struct {
  integer value; // unless `is_formula`
  lua_Integer coefficient;
  ref formula;
  bool is_formula;
} summand;

// The item on top is a pair of a coefficient and a value, or a value alone.
static summand check_summand(lua_State *L, place from) {
  summand s = {.coefficient = 1};
  if (lua_istable(L, -1)) {
    if (pl_list_at(L, -1, from) != 2)
      pl_argument_error(L, 1, "a pair {coefficient, value} expected at index %I", from.item);
    lua_rawgeti(L, -1, 1);
    if (!pl_test_whole(L, -1, &s.coefficient))
      pl_type_error(L, -1, from, "whole coefficient", NULL);
    lua_pop(L, 1);
    lua_rawgeti(L, -1, 2);
    lua_remove(L, -2);
  }

  s.is_formula = pl_test_formula(L, -1, &s.formula);
  if (!s.is_formula) s.value = pl_integer_at(L, -1, from);
  lua_pop(L, 1);
  return s;
}

static int integer_linear(lua_State *L, context *ctx) {
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  summand *const summands = push_aligned(L, count, sizeof *summands);
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 5); i++) {
    lua_rawgeti(L, 1, i);
    summands[i - 1] = check_summand(L, pl_item(pl_argument(1), i));
  }

  accumulator total = {0};
  for (const summand *s = summands; s < summands + count && pl_ok(ctx); s++) {
    if (s->is_formula)
      pl_accumulate_formula(ctx, &total, s->formula, s->coefficient);
    else
      pl_accumulate(ctx, &total, s->value, s->coefficient);
  }
  return pl_push_integer(L, pl_accumulated(ctx, &total));
}

static int extreme(lua_State *L, context *ctx,
                   integer (*make)(context *, const integer *, size_t)) {
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  if (!count) pl_argument_error(L, 1, "the list is empty");
  integer *const items = push_aligned(L, count, sizeof *items);
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 3); i++) {
    lua_rawgeti(L, 1, i);
    items[i - 1] = pl_integer_at(L, -1, pl_item(pl_argument(1), i));
    lua_pop(L, 1);
  }
  return pl_ok(ctx) ? pl_push_integer(L, make(ctx, items, count)) : 0;
}

static int integer_min(lua_State *L, context *ctx) { return extreme(L, ctx, pl_integer_min); }
static int integer_max(lua_State *L, context *ctx) { return extreme(L, ctx, pl_integer_max); }

static int add_scaled(lua_State *L, context *ctx, wide factor) {
  const integer a = check_integer(L, 1), b = check_integer(L, 2);
  return pl_push_integer(L, pl_integer_add(ctx, a, b, factor));
}

static int integer_add(lua_State *L, context *ctx) { return add_scaled(L, ctx, 1); }
static int integer_subtract(lua_State *L, context *ctx) { return add_scaled(L, ctx, -1); }

static int integer_negate(lua_State *L, context *ctx) {
  return pl_push_integer(L, pl_integer_add(ctx, pl_integer_constant(0), check_integer(L, 1), -1));
}

static int integer_multiply(lua_State *L, context *ctx) {
  const integer a = check_integer(L, 1), b = check_integer(L, 2);
  return pl_push_integer(L, pl_integer_multiply(ctx, a, b));
}

static int integer_abs(lua_State *L, context *ctx) {
  return pl_push_integer(L, pl_integer_abs(ctx, check_integer(L, 1)));
}

static int compare(lua_State *L, context *ctx, relation how) {
  const integer a = check_integer(L, 1), b = check_integer(L, 2);
  return pl_push_formula(L, pl_integer_compare(ctx, a, how, b, check_encoding(L, 3)));
}

static int integer_eq(lua_State *L, context *ctx) { return compare(L, ctx, RELATION_EQ); }
static int integer_ne(lua_State *L, context *ctx) { return compare(L, ctx, RELATION_NE); }
static int integer_lt(lua_State *L, context *ctx) { return compare(L, ctx, RELATION_LT); }
static int integer_le(lua_State *L, context *ctx) { return compare(L, ctx, RELATION_LE); }
static int integer_gt(lua_State *L, context *ctx) { return compare(L, ctx, RELATION_GT); }
static int integer_ge(lua_State *L, context *ctx) { return compare(L, ctx, RELATION_GE); }

static int integer_bounds(lua_State *L, UNUSED context *ctx) {
  const integer a = check_integer(L, 1);
  pl_push_wide(L, a.low);
  pl_push_wide(L, a.high);
  return 2;
}

static int integer_equal(lua_State *L, UNUSED context *ctx) {
  bool same = pl_test_handle(L, 1, TYPE_INTEGER) && pl_test_handle(L, 2, TYPE_INTEGER);
  if (same) {
    const integer a = check_integer(L, 1), b = check_integer(L, 2);
    same = pl_same(a.sum, b.sum) && a.constant == b.constant;
  }
  lua_pushboolean(L, same);
  return 1;
}

static int integer_tostring(lua_State *L, context *ctx) {
  pl_put_integer(ctx, &pl_state(L)->scratch, check_integer(L, 1));
  return pl_push_scratch(L);
}

static int integer_order(lua_State *L, UNUSED context *ctx) {
  pl_error(L, "attempt to order integers ('<' cannot build a formula; use a:lt(b) or a:le(b), also "
              "on plsat.count and plsat.linear)");
}

static int integer_logic(lua_State *L, UNUSED context *ctx) {
  pl_error(L, "attempt to use an integer as a formula (compare it, as in a:ge(1), or make formulas "
              "an integer with plsat.count or plsat.linear)");
}

static int integer_collect(lua_State *L, context *ctx) {
  ref *const sum = (ref *)((char *)lua_touserdata(L, 1) + offsetof(integer, sum));
  return pl_finalize_ref(L, ctx, sum);
}

int pl_open_integers(lua_State *L) {
  static const entry metamethods[] = {
      {"__add", integer_add},           {"__sub", integer_subtract},     {"__unm", integer_negate},
      {"__mul", integer_multiply},      {"__eq", integer_equal},         {"__lt", integer_order},
      {"__le", integer_order},          {"__band", integer_logic},       {"__bor", integer_logic},
      {"__bxor", integer_logic},        {"__bnot", integer_logic},       {"__shr", integer_logic},
      {"__tostring", integer_tostring}, {"__gc", integer_collect, true}, {NULL}};
  static const entry methods[] = {
      {"eq", integer_eq}, {"ne", integer_ne}, {"lt", integer_lt},         {"le", integer_le},
      {"gt", integer_gt}, {"ge", integer_ge}, {"bounds", integer_bounds}, {NULL}};
  static const entry functions[] = {{"at_most", at_most},
                                    {"at_least", at_least},
                                    {"exactly", exactly},
                                    {"int", integer_new},
                                    {"count", integer_count},
                                    {"number", integer_number},
                                    {"linear", integer_linear},
                                    {"abs", integer_abs},
                                    {"min", integer_min},
                                    {"max", integer_max},
                                    {NULL}};
  pl_define_type(L, TYPE_INTEGER, "plsat.integer", metamethods, methods);
  pl_register(L, functions);
  return 0;
}
