#include "encode/decomposition.h"

void pl_add_part(decomposition *d, ref part) {
  encoder *const e = d->encoder;
  if (pl_is_true(part)) return;
  pl_survey(e, part);
  if (!pl_is_negation(d->f)) {
    pl_conjoin(e, part, d->guard);
    return;
  }
  const lit violated = pl_need(e, pl_negate(part));
  PUSH(e->sink.ctx, d->violations, violated);
}

// A true guard satisfies the clause over the violations, which is then dropped.
lit pl_take_guard(decomposition *d) {
  const lit guard = d->guard;
  d->guard = LIT_TRUE;
  return guard;
}

void pl_decompose_global(encoder *e, ref f, lit guard) {
  context *const ctx = e->sink.ctx;
  const node n = *pl_node(ctx, f);
  decomposition d = {e, f, guard};
  pl_global_kind(&n)->decompose(&d, &n);
  if (pl_is_negation(f) && PUSH(ctx, d.violations, d.guard))
    pl_state_clause(e, d.violations.at, d.violations.size);
  RELEASE(ctx, d.violations);
}

position_range pl_positions_of(const context *ctx, integer a, uint32_t count) {
  return (position_range){(uint32_t)(MIN(MAX(a.low, 1), (int64_t)count + 1) - 1),
                          (uint32_t)MIN(MAX(pl_high(ctx, a), 0), count)};
}

void pl_add_position_bounds(decomposition *d, const node *n, uint32_t count) {
  context *const ctx = d->encoder->sink.ctx;
  for (uint32_t i = 0; i < n->length && pl_tick(ctx, 5); i++) {
    const integer a = pl_operand(n, i);
    pl_encode_values(d->encoder, a.atom, count);
    pl_add_part(d, pl_is_at_most(ctx, pl_integer_constant(1), a));
    pl_add_part(d, pl_is_at_most(ctx, a, pl_integer_constant(count)));
  }
}
