// plsat.h: integers and their comparisons.
#include "api/arguments.h"
#include "formula/operators.h"
#include "formula/print.h"

#include <inttypes.h>

plsat_integer plsat_constant(plsat_context *ctx, int64_t value) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) pl_api_give_integer(&e, pl_integer_constant(value));
  return pl_api_integer_result(&e);
}

static bool is_range(api_entry *e, int64_t least, int64_t most) {
  return least <= most ||
         MISUSE(e, "the range from %" PRId64 " to %" PRId64 " is empty", least, most);
}

static bool has_items(api_entry *e, const char *name, size_t count) {
  return count ? pl_ok(e->ctx) : MISUSE(e, "%s is empty", name);
}

plsat_integer plsat_int(plsat_context *ctx, int64_t least, int64_t most, const char *name) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e))
    if (is_range(&e, least, most))
      pl_api_give_integer(&e, pl_integer_variable(ctx, least, most, name));
  return pl_api_integer_result(&e);
}

plsat_integer plsat_int_among(plsat_context *ctx, const int64_t *values, size_t count,
                              const char *name) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e))
    if (pl_api_list(&e, "values", values, count) && has_items(&e, "values", count))
      pl_api_give_integer(&e, pl_integer_among(ctx, values, count, name));
  return pl_api_integer_result(&e);
}

plsat_status plsat_ints(plsat_context *ctx, size_t count, int64_t least, int64_t most,
                        const char *prefix, plsat_integer *out) {
  api_entry e = API_ENTER(ctx);
  text name = {0};
  while (pl_api_attempt(&e)) {
    size_t made = 0;
    if (pl_api_list(&e, "out", out, count) && is_range(&e, least, most))
      for (; made < count && pl_tick(ctx, 10); made++)
        out[made] = pl_integer_handle(
            ctx,
            pl_integer_variable(ctx, least, most, pl_api_numbered_name(ctx, prefix, made, &name)));
    while (made && !pl_ok(ctx)) plsat_release_integer(ctx, out[--made]);
    RELEASE(ctx, name);
  }
  const plsat_status error = pl_api_leave(&e);
  for (size_t i = 0; error && out && count <= LONGEST_LIST && i < count; i++)
    out[i] = PLSAT_INVALID;
  return error;
}

static plsat_integer add_formulas(api_entry e, const int64_t *weights, const plsat_formula *items,
                                  size_t count) {
  while (pl_api_attempt(&e)) {
    const ref *const given = pl_api_formulas(&e, "items", items, count);
    accumulator total = {0};
    for (size_t i = 0; given && i < count; i++)
      pl_accumulate(e.ctx, &total, pl_integer_of(given[i]), weights ? weights[i] : 1);
    pl_api_give_integer(&e, pl_accumulated(e.ctx, &total));
  }
  return pl_api_integer_result(&e);
}

plsat_integer plsat_count(plsat_context *ctx, const plsat_formula *items, size_t count) {
  return add_formulas(API_ENTER(ctx), NULL, items, count);
}

plsat_integer plsat_weighted_count(plsat_context *ctx, const int64_t *weights,
                                   const plsat_formula *items, size_t count) {
  return add_formulas(API_ENTER(ctx), weights, items, count);
}

plsat_integer plsat_number(plsat_context *ctx, const plsat_formula *bits, size_t width) {
  enum { MOST_BITS = 63 };
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const ref *const given = pl_api_formulas(&e, "bits", bits, width);
    accumulator total = {0};
    for (size_t i = 0; given && i < width; i++) {
      if (i < MOST_BITS)
        pl_accumulate(ctx, &total, pl_integer_of(given[i]), (wide)1 << i);
      else if (!pl_is_false(given[i]))
        pl_fail(ctx, PLSAT_ERROR_RANGE,
                "an integer has at most %d bits, and bits[%zu] is past them", MOST_BITS, i);
    }
    pl_api_give_integer(&e, pl_accumulated(ctx, &total));
  }
  return pl_api_integer_result(&e);
}

plsat_integer plsat_linear(plsat_context *ctx, const int64_t *weights, const plsat_integer *items,
                           size_t count) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const integer *const given = pl_api_integers(&e, "items", items, count);
    accumulator total = {0};
    for (size_t i = 0; given && i < count && pl_ok(ctx); i++)
      pl_accumulate(ctx, &total, given[i], weights ? weights[i] : 1);
    pl_api_give_integer(&e, pl_accumulated(ctx, &total));
  }
  return pl_api_integer_result(&e);
}

static plsat_integer operate(api_entry e, integer (*make)(context *, integer, integer),
                             plsat_integer a, plsat_integer b) {
  while (pl_api_attempt(&e)) {
    const integer first = pl_api_integer(&e, pl_named("a"), a);
    const integer second = pl_api_integer(&e, pl_named("b"), b);
    if (pl_ok(e.ctx)) pl_api_give_integer(&e, make(e.ctx, first, second));
  }
  return pl_api_integer_result(&e);
}

static integer add(context *ctx, integer a, integer b) { return pl_integer_add(ctx, a, b, 1); }
static integer subtract(context *ctx, integer a, integer b) {
  return pl_integer_add(ctx, a, b, -1);
}
static integer negate(context *ctx, integer a, UNUSED integer same) {
  return subtract(ctx, pl_integer_constant(0), a);
}
static integer magnitude(context *ctx, integer a, UNUSED integer same) {
  return pl_integer_abs(ctx, a);
}

plsat_integer plsat_add(plsat_context *ctx, plsat_integer a, plsat_integer b) {
  return operate(API_ENTER(ctx), add, a, b);
}
plsat_integer plsat_sub(plsat_context *ctx, plsat_integer a, plsat_integer b) {
  return operate(API_ENTER(ctx), subtract, a, b);
}
plsat_integer plsat_mul(plsat_context *ctx, plsat_integer a, plsat_integer b) {
  return operate(API_ENTER(ctx), pl_integer_multiply, a, b);
}
plsat_integer plsat_div(plsat_context *ctx, plsat_integer a, plsat_integer b) {
  return operate(API_ENTER(ctx), pl_integer_divide, a, b);
}
plsat_integer plsat_mod(plsat_context *ctx, plsat_integer a, plsat_integer b) {
  return operate(API_ENTER(ctx), pl_integer_modulo, a, b);
}
plsat_integer plsat_neg(plsat_context *ctx, plsat_integer a) {
  return operate(API_ENTER(ctx), negate, a, a);
}
plsat_integer plsat_abs(plsat_context *ctx, plsat_integer a) {
  return operate(API_ENTER(ctx), magnitude, a, a);
}

static plsat_integer extreme(api_entry e, integer (*make)(context *, const integer *, size_t),
                             const plsat_integer *items, size_t count) {
  while (pl_api_attempt(&e)) {
    const integer *const given = pl_api_integers(&e, "items", items, count);
    if (has_items(&e, "items", count)) pl_api_give_integer(&e, make(e.ctx, given, count));
  }
  return pl_api_integer_result(&e);
}

plsat_integer plsat_min(plsat_context *ctx, const plsat_integer *items, size_t count) {
  return extreme(API_ENTER(ctx), pl_integer_min, items, count);
}
plsat_integer plsat_max(plsat_context *ctx, const plsat_integer *items, size_t count) {
  return extreme(API_ENTER(ctx), pl_integer_max, items, count);
}

plsat_integer plsat_element(plsat_context *ctx, plsat_integer index, const plsat_integer *items,
                            size_t count) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const integer position = pl_api_integer(&e, pl_named("index"), index);
    const integer *const given = pl_api_integers(&e, "items", items, count);
    if (has_items(&e, "items", count))
      pl_api_give_integer(&e, pl_integer_element(ctx, position, given, count));
  }
  return pl_api_integer_result(&e);
}

plsat_integer plsat_integer_ite(plsat_context *ctx, plsat_formula condition, plsat_integer then,
                                plsat_integer otherwise) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const ref test = pl_api_formula(&e, pl_named("condition"), condition);
    const integer yes = pl_api_integer(&e, pl_named("then"), then);
    const integer no = pl_api_integer(&e, pl_named("otherwise"), otherwise);
    if (pl_ok(ctx)) pl_api_give_integer(&e, pl_integer_ite(ctx, test, yes, no));
  }
  return pl_api_integer_result(&e);
}

static plsat_formula compare(api_entry e, plsat_integer a, const char *how, plsat_integer b,
                             const char *wanted) {
  static const char *const relations[] = {[RELATION_EQ] = "eq",
                                          [RELATION_NE] = "ne",
                                          [RELATION_LT] = "lt",
                                          [RELATION_LE] = "le",
                                          [RELATION_GT] = "gt",
                                          [RELATION_GE] = "ge",
                                          NULL};
  while (pl_api_attempt(&e)) {
    const integer first = pl_api_integer(&e, pl_named("a"), a);
    const relation between = pl_api_word(&e, pl_named("how"), how, relations);
    const integer second = pl_api_integer(&e, pl_named("b"), b);
    const encoding named =
        wanted ? pl_api_word(&e, pl_named("encoding"), wanted, pl_encoding_names) : ENCODING_AUTO;
    if (pl_ok(e.ctx))
      pl_api_give_formula(&e, pl_integer_compare(e.ctx, first, between, second, named));
  }
  return pl_api_formula_result(&e);
}

plsat_formula plsat_eq(plsat_context *ctx, plsat_integer a, plsat_integer b) {
  return compare(API_ENTER(ctx), a, "eq", b, NULL);
}
plsat_formula plsat_ne(plsat_context *ctx, plsat_integer a, plsat_integer b) {
  return compare(API_ENTER(ctx), a, "ne", b, NULL);
}
plsat_formula plsat_lt(plsat_context *ctx, plsat_integer a, plsat_integer b) {
  return compare(API_ENTER(ctx), a, "lt", b, NULL);
}
plsat_formula plsat_le(plsat_context *ctx, plsat_integer a, plsat_integer b) {
  return compare(API_ENTER(ctx), a, "le", b, NULL);
}
plsat_formula plsat_gt(plsat_context *ctx, plsat_integer a, plsat_integer b) {
  return compare(API_ENTER(ctx), a, "gt", b, NULL);
}
plsat_formula plsat_ge(plsat_context *ctx, plsat_integer a, plsat_integer b) {
  return compare(API_ENTER(ctx), a, "ge", b, NULL);
}

plsat_formula plsat_compare(plsat_context *ctx, plsat_integer a, const char *how, plsat_integer b,
                            const char *wanted) {
  return compare(API_ENTER(ctx), a, how, b, wanted);
}

plsat_status plsat_bounds(plsat_context *ctx, plsat_integer a, int64_t *least, int64_t *most) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const integer given = pl_api_integer(&e, pl_named("a"), a);
    if (!pl_api_pointer(&e, "least", least) || !pl_api_pointer(&e, "most", most)) continue;
    *least = given.low;
    *most = pl_high(ctx, given);
  }
  return pl_api_leave(&e);
}

int32_t plsat_same(plsat_context *ctx, plsat_integer a, plsat_integer b) {
  api_entry e = API_ENTER(ctx);
  bool is_same = false;
  while (pl_api_attempt(&e)) {
    const integer first = pl_api_integer(&e, pl_named("a"), a);
    is_same = pl_same_integer(ctx, first, pl_api_integer(&e, pl_named("b"), b));
  }
  return (int32_t)pl_api_length_result(&e, is_same);
}

const char *plsat_integer_text(plsat_context *ctx, plsat_integer a) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const integer given = pl_api_integer(&e, pl_named("a"), a);
    text *const out = pl_api_text(&e);
    if (out) pl_put_integer(ctx, out, given);
  }
  return pl_api_text_result(&e);
}
