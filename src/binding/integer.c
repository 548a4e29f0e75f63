#include "binding/options.h"
#include "binding/parts.h"
#include "binding/variables.h"
#include "formula/operators.h"
#include "formula/print.h"

static integer check_integer(lua_State *L, int argument) {
  return pl_integer_at(L, argument, pl_argument(argument));
}

static const char *optional_name(lua_State *L, int argument) {
  return lua_isnoneornil(L, argument) ? NULL : pl_string_at(L, argument, pl_argument(argument));
}

static int integer_among(lua_State *L, context *ctx) {
  pl_warn_of_extra_arguments(L, "int", 2, pl_running_method(L));
  const char *const name = optional_name(L, 2);
  const size_t count = pl_list_at(L, 1, pl_argument(1));
  if (!count) pl_argument_error(L, 1, "the list is empty");
  int64_t *const values = lua_newuserdatauv(L, count * sizeof *values, 0);
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 2); i++) {
    lua_rawgeti(L, 1, i);
    values[i - 1] = pl_whole_at(L, -1, pl_item(pl_argument(1), i));
    lua_pop(L, 1);
  }
  return pl_ok(ctx) ? pl_push_integer(L, pl_integer_among(ctx, values, count, name)) : 0;
}

typedef struct {
  lua_Integer low, high;
} range;

static range check_range(lua_State *L, int first) {
  const lua_Integer low = pl_whole_at(L, first, pl_argument(first));
  const lua_Integer high = pl_whole_at(L, first + 1, pl_argument(first + 1));
  if (low > high) pl_argument_error(L, first + 1, "the range from %I to %I is empty", low, high);
  return (range){low, high};
}

static int integer_new(lua_State *L, context *ctx) {
  if (lua_istable(L, 1)) return integer_among(L, ctx);
  const range r = check_range(L, 1);
  return pl_push_integer(L, pl_integer_variable(ctx, r.low, r.high, optional_name(L, 3)));
}

static void push_variable(lua_State *L, context *ctx, const text *name, const void *data) {
  const range *const r = data;
  pl_push_integer(L, pl_integer_variable(ctx, r->low, r->high, name ? name->at : NULL));
}

static int integer_list(lua_State *L, UNUSED context *ctx) {
  const lua_Integer count = pl_check_list_length(L);
  const range r = check_range(L, 2);
  return pl_push_variables(L, count, optional_name(L, 4), push_variable, &r);
}

static const integer *check_items(lua_State *L, context *ctx, int argument, size_t *count) {
  const integer *const items = pl_integers_at(L, argument, pl_argument(argument), count);
  if (!*count && pl_ok(ctx)) pl_argument_error(L, argument, "the list is empty");
  return pl_ok(ctx) ? items : NULL;
}

static int extreme(lua_State *L, context *ctx,
                   integer (*make)(context *, const integer *, size_t)) {
  size_t count = 0;
  const integer *const items = check_items(L, ctx, 1, &count);
  return items ? pl_push_integer(L, make(ctx, items, count)) : 0;
}

static int integer_element(lua_State *L, context *ctx) {
  const integer index = check_integer(L, 1);
  size_t count = 0;
  const integer *const items = check_items(L, ctx, 2, &count);
  return items ? pl_push_integer(L, pl_integer_element(ctx, index, items, count)) : 0;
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

static int combine(lua_State *L, context *ctx, integer (*make)(context *, integer, integer)) {
  const integer a = check_integer(L, 1), b = check_integer(L, 2);
  return pl_push_integer(L, make(ctx, a, b));
}

static int integer_multiply(lua_State *L, context *ctx) {
  return combine(L, ctx, pl_integer_multiply);
}
static int integer_divide(lua_State *L, context *ctx) { return combine(L, ctx, pl_integer_divide); }
static int integer_modulo(lua_State *L, context *ctx) { return combine(L, ctx, pl_integer_modulo); }

static int integer_abs(lua_State *L, context *ctx) {
  return pl_push_integer(L, pl_integer_abs(ctx, check_integer(L, 1)));
}

static int compare(lua_State *L, context *ctx, relation how) {
  const integer a = check_integer(L, 1), b = check_integer(L, 2);
  return pl_push_formula(L, pl_integer_compare(ctx, a, how, b, pl_check_encoding(L, 3)));
}

static int integer_eq(lua_State *L, context *ctx) { return compare(L, ctx, RELATION_EQ); }
static int integer_ne(lua_State *L, context *ctx) { return compare(L, ctx, RELATION_NE); }
static int integer_lt(lua_State *L, context *ctx) { return compare(L, ctx, RELATION_LT); }
static int integer_le(lua_State *L, context *ctx) { return compare(L, ctx, RELATION_LE); }
static int integer_gt(lua_State *L, context *ctx) { return compare(L, ctx, RELATION_GT); }
static int integer_ge(lua_State *L, context *ctx) { return compare(L, ctx, RELATION_GE); }

static int integer_bounds(lua_State *L, context *ctx) {
  const integer a = check_integer(L, 1);
  pl_push_wide(L, a.low);
  pl_push_wide(L, pl_high(ctx, a));
  return 2;
}

static int integer_equal(lua_State *L, context *ctx) {
  const bool are_integers =
      pl_test_handle(L, 1, TYPE_INTEGER) && pl_test_handle(L, 2, TYPE_INTEGER);
  lua_pushboolean(L,
                  are_integers && pl_same_integer(ctx, check_integer(L, 1), check_integer(L, 2)));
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

static int integer_fraction(lua_State *L, UNUSED context *ctx) {
  pl_error(L,
           "attempt to divide an integer with '/' (write %s to round down, or multiply the "
           "other side, as in a:le(2 * b))",
           HAS_INTEGERS ? "a // 2" : "a:div(2)");
}

static int integer_power(lua_State *L, UNUSED context *ctx) {
  pl_error(L, "attempt to take a power with an integer (write a * a, or look the power up with "
              "plsat.element)");
}

static int integer_logic(lua_State *L, UNUSED context *ctx) {
  pl_error(L, "attempt to use an integer as a formula (compare it, as in a:ge(1), or make formulas "
              "an integer with plsat.count or plsat.linear)");
}

static int integer_collect(lua_State *L, context *ctx) {
  integer *const a = lua_touserdata(L, 1);
  if (!pl_same(a->atom, COLLECTED)) pl_unpin(ctx, a->undefined);
  return pl_finalize_ref(L, ctx, &a->atom);
}

int pl_open_integers(lua_State *L) {
  static const entry metamethods[] = {{"__add", integer_add},
                                      {"__sub", integer_subtract},
                                      {"__unm", integer_negate},
                                      {"__mul", integer_multiply},
                                      {"__idiv", integer_divide},
                                      {"__mod", integer_modulo},
                                      {"__div", integer_fraction},
                                      {"__pow", integer_power},
                                      {"__eq", integer_equal},
                                      {"__lt", integer_order},
                                      {"__le", integer_order},
                                      {"__band", integer_logic},
                                      {"__bor", integer_logic},
                                      {"__bxor", integer_logic},
                                      {"__bnot", integer_logic},
                                      {"__shr", integer_logic},
                                      {"__tostring", integer_tostring},
                                      {"__gc", integer_collect, ONLY_FREES},
                                      {NULL}};
  static const entry methods[] = {{"eq", integer_eq, .arguments = 3},
                                  {"ne", integer_ne, .arguments = 3},
                                  {"lt", integer_lt, .arguments = 3},
                                  {"le", integer_le, .arguments = 3},
                                  {"gt", integer_gt, .arguments = 3},
                                  {"ge", integer_ge, .arguments = 3},
                                  {"bounds", integer_bounds, .arguments = 1},
                                  {"div", integer_divide, .arguments = 2},
                                  {NULL}};
  static const entry functions[] = {
      {"int", integer_new, .arguments = 3},         {"ints", integer_list, .arguments = 4},
      {"element", integer_element, .arguments = 2}, {"abs", integer_abs, .arguments = 1},
      {"div", integer_divide, .arguments = 2},      {"min", integer_min, .arguments = 1},
      {"max", integer_max, .arguments = 1},         {NULL}};
  pl_define_type(L, TYPE_INTEGER, "plsat.integer", metamethods, methods);
  pl_register(L, functions);
  return 0;
}
