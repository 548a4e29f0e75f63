// plsat.h: contexts and formulas.
#include "api/checks.h"
#include "base/numbers.h"
#include "formula/adder.h"
#include "formula/linear.h"

#include <string.h>

plsat_context *plsat_new(plsat_allocator allocate, void *data) { return pl_open(allocate, data); }

void plsat_free(plsat_context *ctx) {
  if (ctx) pl_close(ctx);
}

const char *plsat_error(const plsat_context *ctx) { return ctx->message; }
void plsat_interrupt(plsat_context *ctx) { atomic_store(&ctx->interrupt, true); }
void plsat_set_memory_limit(plsat_context *ctx, size_t bytes) { ctx->memory_limit = bytes; }
void plsat_set_max_timeout(plsat_context *ctx, double seconds) { ctx->max_timeout = seconds; }
size_t plsat_memory_used(const plsat_context *ctx) { return ctx->bytes; }

void plsat_set_access(plsat_context *ctx, bool files, bool processes) {
  ctx->allow_files = files;
  ctx->allow_processes = processes;
}

void pl_api_enter(context *ctx) {
  if (pl_collection_due(ctx)) pl_collect(ctx);
}

static bool is_owned(const context *ctx, plsat_formula f) {
  if (pl_constant(f)) return true;
  if (f >> 1 >= ctx->graph->nodes.size) return false;
  const node *const n = pl_node(ctx, f);
  return n->pins && n->kind != NODE_LADDER && n->kind != NODE_SUM;
}

bool pl_api_check(context *ctx, const plsat_formula *formulas, size_t count) {
  if (count && !formulas)
    return pl_fail(ctx, PLSAT_ERROR_MISUSE, "a list of %zu formulas is null", count);
  for (size_t i = 0; i < count; i++) {
    if (is_owned(ctx, formulas[i])) continue;
    // The message of the error that made it invalid says more than a new one would.
    if (formulas[i] == PLSAT_INVALID && *ctx->message) ctx->status = PLSAT_ERROR_MISUSE;
    return pl_fail(ctx, PLSAT_ERROR_MISUSE,
                   "%u is not a formula of this context, or it has been released", formulas[i]);
  }
  return pl_ok(ctx);
}

static bool begin(context *ctx, const plsat_formula *formulas, size_t count) {
  pl_api_enter(ctx);
  return pl_api_check(ctx, formulas, count);
}

static plsat_formula hand_over(context *ctx, ref f) {
  if (pl_recover(ctx)) return PLSAT_INVALID;
  return pl_constant(f) ? f : pl_pin(ctx, f);
}

void plsat_release(plsat_context *ctx, plsat_formula f) {
  if (!pl_constant(f) && is_owned(ctx, f)) pl_unpin(ctx, f);
}

plsat_formula plsat_var(plsat_context *ctx, const char *name) {
  pl_api_enter(ctx);
  return hand_over(ctx, pl_fresh(ctx, name, name ? strlen(name) : 0));
}

plsat_formula plsat_not(plsat_context *ctx, plsat_formula a) {
  return hand_over(ctx, begin(ctx, &a, 1) ? pl_not(a) : REF_FALSE);
}

static plsat_formula combine(context *ctx, ref (*make)(context *, ref, ref), ref a, ref b) {
  return hand_over(ctx, begin(ctx, (const ref[]){a, b}, 2) ? make(ctx, a, b) : REF_FALSE);
}

plsat_formula plsat_and(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(ctx, pl_and, a, b);
}
plsat_formula plsat_or(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(ctx, pl_or, a, b);
}
plsat_formula plsat_xor(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(ctx, pl_xor, a, b);
}
plsat_formula plsat_iff(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(ctx, pl_iff, a, b);
}
plsat_formula plsat_implies(plsat_context *ctx, plsat_formula a, plsat_formula b) {
  return combine(ctx, pl_implies, a, b);
}

plsat_formula plsat_ite(plsat_context *ctx, plsat_formula condition, plsat_formula then,
                        plsat_formula otherwise) {
  const bool valid = begin(ctx, (const ref[]){condition, then, otherwise}, 3);
  return hand_over(ctx, valid ? pl_ite(ctx, condition, then, otherwise) : REF_FALSE);
}

plsat_formula plsat_all(plsat_context *ctx, const plsat_formula *items, size_t count) {
  return hand_over(ctx, begin(ctx, items, count) ? pl_all(ctx, items, count) : REF_FALSE);
}

plsat_formula plsat_any(plsat_context *ctx, const plsat_formula *items, size_t count) {
  return hand_over(ctx, begin(ctx, items, count) ? pl_any(ctx, items, count) : REF_FALSE);
}

plsat_formula plsat_between(plsat_context *ctx, size_t least, size_t most,
                            const plsat_formula *items, size_t count) {
  if (!begin(ctx, items, count)) return hand_over(ctx, REF_FALSE);
  const ref enough = pl_count_compare(ctx, items, count, RELATION_GE, least, ENCODING_AUTO);
  return hand_over(
      ctx,
      pl_and(ctx, enough, pl_count_compare(ctx, items, count, RELATION_LE, most, ENCODING_AUTO)));
}

plsat_formula plsat_sum(plsat_context *ctx, const plsat_formula *unary, size_t count,
                        const plsat_formula *bits, size_t width) {
  const bool valid = begin(ctx, unary, count) && pl_api_check(ctx, bits, width);
  return hand_over(ctx, valid ? pl_sum_equals(ctx, unary, count, bits, width) : REF_FALSE);
}

size_t plsat_sum_width(size_t count) { return pl_bit_width(count); }
