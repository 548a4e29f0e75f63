#include "encode/decomposition.h"

#include "base/numbers.h"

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

uint32_t pl_next_position(const context *ctx, integer a, uint32_t from, uint32_t count) {
  const node *const n = pl_node(ctx, a.atom);
  wide offset = MAX((wide)from + 1 - a.low, 0);
  if (offset > pl_width(ctx, a.atom)) return count;
  if (offset && n->kind == NODE_INTEGER && pl_offset_count(n) && !pl_is_negation(a.atom))
    offset = pl_offsets(n)[pl_rank(pl_offsets(n), pl_offset_count(n), (uint64_t)offset)];
  return (uint32_t)MIN(a.low + offset - 1, count);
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
