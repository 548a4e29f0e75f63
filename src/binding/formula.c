#include "binding/conjunction.h"
#include "binding/parts.h"
#include "binding/variables.h"
#include "formula/adder.h"
#include "formula/operators.h"
#include "formula/print.h"

static int combine(lua_State *L, context *ctx, ref (*make)(context *, ref, ref)) {
  const ref a = pl_check_formula(L, 1), b = pl_check_formula(L, 2);
  return pl_push_formula(L, make(ctx, a, b));
}

static int formula_and(lua_State *L, context *ctx) { return combine(L, ctx, pl_and); }
static int formula_or(lua_State *L, context *ctx) { return combine(L, ctx, pl_or); }
static int formula_xor(lua_State *L, context *ctx) { return combine(L, ctx, pl_xor); }
static int formula_iff(lua_State *L, context *ctx) { return combine(L, ctx, pl_iff); }
static int formula_implies(lua_State *L, context *ctx) { return combine(L, ctx, pl_implies); }

static int formula_not(lua_State *L, UNUSED context *ctx) {
  return pl_push_formula(L, pl_negate(pl_check_formula(L, 1)));
}

// The numbers 0 and 1 count as formulas here.
static bool is_integer(lua_State *L, int index) {
  ref f = REF_FALSE;
  wide large = 0;
  const bool is_number = lua_type(L, index) == LUA_TNUMBER || pl_test_wide(L, index, &large);
  return pl_test_handle(L, index, TYPE_INTEGER) || (is_number && !pl_test_formula(L, index, &f));
}

static int formula_ite(lua_State *L, context *ctx) {
  const ref condition = pl_check_formula(L, 1);
  if (is_integer(L, 2) || is_integer(L, 3)) {
    const integer then = pl_integer_at(L, 2, pl_argument(2));
    const integer otherwise = pl_integer_at(L, 3, pl_argument(3));
    return pl_push_integer(L, pl_integer_ite(ctx, condition, then, otherwise));
  }
  const ref then = pl_check_formula(L, 2), otherwise = pl_check_formula(L, 3);
  return pl_push_formula(L, pl_ite(ctx, condition, then, otherwise));
}

static int formula_all(lua_State *L, UNUSED context *ctx) {
  return pl_push_formula(L, pl_all_values_at(L, 1));
}

static int formula_any(lua_State *L, context *ctx) {
  size_t count = 0;
  const ref *const items = pl_formulas_at(L, 1, pl_argument(1), &count);
  return pl_push_formula(L, pl_any(ctx, items, count));
}

static int formula_const(lua_State *L, UNUSED context *ctx) {
  if (!lua_isboolean(L, 1)) pl_type_error(L, 1, pl_argument(1), "boolean", NULL);
  return pl_push_formula(L, pl_truth(lua_toboolean(L, 1)));
}

static int formula_var(lua_State *L, context *ctx) {
  const char *const name = lua_isnoneornil(L, 1) ? NULL : pl_string_at(L, 1, pl_argument(1));
  return pl_push_formula(L, pl_fresh(ctx, name, name ? lua_rawlen(L, 1) : 0));
}

static void push_variable(lua_State *L, context *ctx, const text *name, UNUSED const void *data) {
  pl_push_formula(L, pl_fresh(ctx, name ? name->at : NULL, name ? name->size : 0));
}

static int formula_vars(lua_State *L, UNUSED context *ctx) {
  const lua_Integer count = pl_check_list_length(L);
  const char *const prefix = lua_isnoneornil(L, 2) ? NULL : pl_string_at(L, 2, pl_argument(2));
  return pl_push_variables(L, count, prefix, push_variable, NULL);
}

static int formula_sum(lua_State *L, context *ctx) {
  const bool given = !lua_isnoneornil(L, 2);
  lua_settop(L, 2);
  size_t count = 0, width = 0;
  const ref *const unary = pl_formulas_at(L, 1, pl_argument(1), &count);
  ref fresh[MAX_BITS];
  const ref *const bits = given ? pl_formulas_at(L, 2, pl_argument(2), &width) : fresh;
  for (; !given && count >> width; width++) fresh[width] = pl_fresh(ctx, NULL, 0);
  const ref psi = pl_sum_equals(ctx, unary, count, bits, width);
  pl_push_formulas(L, bits, width);
  return 1 + pl_push_formula(L, psi);
}

static int formula_equal(lua_State *L, UNUSED context *ctx) {
  const ref *const a = pl_test_handle(L, 1, TYPE_FORMULA);
  const ref *const b = pl_test_handle(L, 2, TYPE_FORMULA);
  lua_pushboolean(L, a && b && pl_same(*a, *b));
  return 1;
}

static int formula_tostring(lua_State *L, context *ctx) {
  pl_put_formula(ctx, &pl_state(L)->scratch, pl_check_formula(L, 1));
  return pl_push_scratch(L);
}

static int formula_dot(lua_State *L, context *ctx) {
  pl_put_dot(ctx, &pl_state(L)->scratch, pl_check_formula(L, 1));
  return pl_push_scratch(L);
}

static int formula_order(lua_State *L, UNUSED context *ctx) {
  pl_error(L,
           "attempt to order formulas ('<' cannot build one; use %s, or plsat.count or "
           "plsat.linear with :lt and :le)",
           HAS_INTEGERS ? "x >> y" : "x:implies(y)");
}

static int formula_subtract(lua_State *L, UNUSED context *ctx) {
  pl_error(L, "attempt to subtract with a formula (write x * -y, or make it an integer with "
              "plsat.count or plsat.linear)");
}

static int formula_calculate(lua_State *L, UNUSED context *ctx) {
  pl_error(L,
           "attempt to do arithmetic on a formula (make it an integer with plsat.count or "
           "plsat.linear, and divide that with '%s')",
           HAS_INTEGERS ? "//" : ":div");
}

static int formula_compare(lua_State *L, UNUSED context *ctx) {
  pl_error(L, "attempt to compare a formula as a number (between formulas '+' is 'or'; write "
              "plsat.count{x, y}:le(1) or plsat.at_most(1, {x, y}), and x:iff(y) for equality)");
}

static int formula_collect(lua_State *L, context *ctx) {
  return pl_finalize_ref(L, ctx, lua_touserdata(L, 1));
}

int pl_open_formulas(lua_State *L) {
  static const entry metamethods[] = {{"__mul", formula_and},
                                      {"__band", formula_and},
                                      {"__add", formula_or},
                                      {"__bor", formula_or},
                                      {"__bxor", formula_xor},
                                      {"__unm", formula_not},
                                      {"__bnot", formula_not},
                                      {"__shr", formula_implies},
                                      {"__eq", formula_equal},
                                      {"__lt", formula_order},
                                      {"__le", formula_order},
                                      {"__sub", formula_subtract},
                                      {"__div", formula_calculate},
                                      {"__idiv", formula_calculate},
                                      {"__mod", formula_calculate},
                                      {"__pow", formula_calculate},
                                      {"__tostring", formula_tostring},
                                      {"__gc", formula_collect, ONLY_FREES},
                                      {NULL}};
  static const entry methods[] = {{"xor", formula_xor, .arguments = 2},
                                  {"iff", formula_iff, .arguments = 2},
                                  {"implies", formula_implies, .arguments = 2},
                                  {NULL}};
  static const entry mistakes[] = {{"eq", formula_compare, .arguments = ANY_NUMBER},
                                   {"ne", formula_compare, .arguments = ANY_NUMBER},
                                   {"lt", formula_compare, .arguments = ANY_NUMBER},
                                   {"le", formula_compare, .arguments = ANY_NUMBER},
                                   {"gt", formula_compare, .arguments = ANY_NUMBER},
                                   {"ge", formula_compare, .arguments = ANY_NUMBER},
                                   {"div", formula_calculate, .arguments = ANY_NUMBER},
                                   {NULL}};
  static const entry functions[] = {{"var", formula_var, .arguments = 1},
                                    {"vars", formula_vars, .arguments = 2},
                                    {"const", formula_const, .arguments = 1},
                                    {"all", formula_all, .arguments = 1},
                                    {"any", formula_any, .arguments = 1},
                                    {"ite", formula_ite, .arguments = 3},
                                    {"sum", formula_sum, .arguments = 2},
                                    {"dot", formula_dot, .arguments = 1},
                                    {NULL}};
  pl_define_type(L, TYPE_FORMULA, "plsat.formula", metamethods, methods);
  pl_add_fallbacks(L, TYPE_FORMULA, mistakes);
  pl_register(L, methods);
  pl_register(L, functions);
  pl_push_formula(L, REF_FALSE);
  lua_setfield(L, -2, "FALSE");
  pl_push_formula(L, REF_TRUE);
  lua_setfield(L, -2, "TRUE");
  return 0;
}
