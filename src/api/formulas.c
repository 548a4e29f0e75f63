// plsat.h: formulas.
#include "api/arguments.h"
#include "base/numbers.h"
#include "formula/adder.h"
#include "formula/print.h"

#include <string.h>

plsat_formula plsat_const(bool truth) { return pl_truth(truth).code; }

plsat_formula plsat_var(plsat_context *ctx, const char *name) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) pl_api_give_formula(&e, pl_fresh(ctx, name, name ? strlen(name) : 0));
  return pl_api_formula_result(&e);
}

plsat_status plsat_vars(plsat_context *ctx, size_t count, const char *prefix, plsat_formula *out) {
  api_entry e = API_ENTER(ctx);
  text name = {0};
  while (pl_api_attempt(&e)) {
    ref *const made = pl_api_room_for(&e, "out", out, count, sizeof *made);
    for (size_t i = 0; i < count && pl_ok(ctx) && pl_tick(ctx, 10); i++) {
      const char *const own = pl_api_numbered_name(ctx, prefix, i, &name);
      made[i] = pl_fresh(ctx, own, name.size);
    }
    pl_api_give_formulas(&e, made, count, out, count);
    RELEASE(ctx, name);
  }
  const plsat_status error = pl_api_leave(&e);
  for (size_t i = 0; error && out && count <= LONGEST_LIST && i < count; i++)
    out[i] = PLSAT_INVALID;
  return error;
}

static plsat_formula combine(api_entry e, ref (*connective)(context *, ref, ref), plsat_formula a,
                             plsat_formula b) {
  while (pl_api_attempt(&e)) {
    const ref first = pl_api_formula(&e, pl_named("a"), a);
    pl_api_give_formula(&e, connective(e.ctx, first, pl_api_formula(&e, pl_named("b"), b)));
  }
  return pl_api_formula_result(&e);
}

plsat_formula plsat_not(plsat_context *ctx, plsat_formula a) {
  return combine(API_ENTER(ctx), pl_xor, a, PLSAT_TRUE);
}
plsat_formula plsat_and(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(API_ENTER(ctx), pl_and, a, b);
}
plsat_formula plsat_or(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(API_ENTER(ctx), pl_or, a, b);
}
plsat_formula plsat_xor(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(API_ENTER(ctx), pl_xor, a, b);
}
plsat_formula plsat_iff(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(API_ENTER(ctx), pl_iff, a, b);
}
plsat_formula plsat_implies(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(API_ENTER(ctx), pl_implies, a, b);
}

plsat_formula plsat_ite(plsat_context *ctx, plsat_formula condition, plsat_formula then,
                        plsat_formula otherwise) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const ref test = pl_api_formula(&e, pl_named("condition"), condition);
    const ref yes = pl_api_formula(&e, pl_named("then"), then);
    pl_api_give_formula(
        &e, pl_ite(ctx, test, yes, pl_api_formula(&e, pl_named("otherwise"), otherwise)));
  }
  return pl_api_formula_result(&e);
}

static plsat_formula join(api_entry e, ref (*junction)(context *, const ref *, size_t),
                          const plsat_formula *items, size_t count) {
  while (pl_api_attempt(&e)) {
    const ref *const given = pl_api_formulas(&e, "items", items, count);
    if (given) pl_api_give_formula(&e, junction(e.ctx, given, count));
  }
  return pl_api_formula_result(&e);
}

plsat_formula plsat_all(plsat_context *ctx, const plsat_formula *items, size_t count) {
  return join(API_ENTER(ctx), pl_all, items, count);
}
plsat_formula plsat_any(plsat_context *ctx, const plsat_formula *items, size_t count) {
  return join(API_ENTER(ctx), pl_any, items, count);
}

static plsat_formula bound_count(api_entry e, relation how, int64_t k, const plsat_formula *items,
                                 size_t count) {
  while (pl_api_attempt(&e)) {
    const ref *const given = pl_api_formulas(&e, "items", items, count);
    if (given)
      pl_api_give_formula(&e, pl_count_compare(e.ctx, given, count, how, k, ENCODING_AUTO));
  }
  return pl_api_formula_result(&e);
}

plsat_formula plsat_at_most(plsat_context *ctx, int64_t k, const plsat_formula *items,
                            size_t count) {
  return bound_count(API_ENTER(ctx), RELATION_LE, k, items, count);
}

plsat_formula plsat_at_least(plsat_context *ctx, int64_t k, const plsat_formula *items,
                             size_t count) {
  return bound_count(API_ENTER(ctx), RELATION_GE, k, items, count);
}

plsat_formula plsat_exactly(plsat_context *ctx, int64_t k, const plsat_formula *items,
                            size_t count) {
  return bound_count(API_ENTER(ctx), RELATION_EQ, k, items, count);
}

plsat_formula plsat_between(plsat_context *ctx, size_t least, size_t most,
                            const plsat_formula *items, size_t count) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const ref *const given = pl_api_formulas(&e, "items", items, count);
    if (!given) continue;
    const ref enough = pl_count_compare(ctx, given, count, RELATION_GE, least, ENCODING_AUTO);
    const ref few_enough = pl_count_compare(ctx, given, count, RELATION_LE, most, ENCODING_AUTO);
    pl_api_give_formula(&e, pl_and(ctx, enough, few_enough));
  }
  return pl_api_formula_result(&e);
}

plsat_formula plsat_sum(plsat_context *ctx, const plsat_formula *unary, size_t count,
                        const plsat_formula *bits, size_t width) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const ref *const inputs = pl_api_formulas(&e, "unary", unary, count);
    const ref *const outputs = pl_api_formulas(&e, "bits", bits, width);
    if (outputs) pl_api_give_formula(&e, pl_sum_equals(ctx, inputs, count, outputs, width));
  }
  return pl_api_formula_result(&e);
}

size_t plsat_sum_width(size_t count) { return pl_bit_width(count); }

static const char *print(api_entry e, void (*put)(context *, text *, ref), plsat_formula f) {
  while (pl_api_attempt(&e)) {
    const ref given = pl_api_formula(&e, pl_named("f"), f);
    text *const out = pl_api_text(&e);
    if (out) put(e.ctx, out, given);
  }
  return pl_api_text_result(&e);
}

const char *plsat_formula_text(plsat_context *ctx, plsat_formula f) {
  return print(API_ENTER(ctx), pl_put_formula, f);
}
const char *plsat_dot(plsat_context *ctx, plsat_formula f) {
  return print(API_ENTER(ctx), pl_put_dot, f);
}
