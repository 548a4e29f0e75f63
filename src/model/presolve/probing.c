// Failed literal probing propagates both values of a variable. A literal that fails is false, a
// literal that follows from both values holds, and one that follows each value is equivalent to it.
#include "model/presolve/steps.h"

// Leaves in `implied` what follows. False if the literal fails.
static bool probe(reduction *r, lit l, lit_array *implied) {
  const size_t before = r->fixed.assigned;
  pl_assign(&r->fixed, l);
  const bool holds = pl_propagate(&r->fixed);
  implied->size = 0;
  APPEND(r->ctx, *implied, r->fixed.trail + before + 1, r->fixed.assigned - before - 1);
  pl_retract(&r->fixed, before);
  if (!holds && pl_ok(r->ctx)) pl_fix_literal(r, pl_not(l));
  return holds;
}

// `causes` has, by literal, the last probe that implied it.
static void probe_both(reduction *r, lit l, lit *causes, lit_array *implied) {
  if (!probe(r, l, implied) || !implied->size) {
    if (pl_is_open(&r->fixed, l)) probe(r, pl_not(l), implied);
    return;
  }
  for (size_t i = 0; i < implied->size; i++) causes[implied->at[i]] = l;
  if (!probe(r, pl_not(l), implied)) return;

  for (size_t i = 0; i < implied->size && !r->is_refuted; i++) {
    const lit other = implied->at[i];
    if (causes[other] == l && pl_is_open(&r->fixed, other)) pl_fix_literal(r, other);
    if (causes[pl_not(other)] != l) continue;
    pl_add_implied(r, (const lit[]){l, other}, 2);
    pl_add_implied(r, (const lit[]){pl_not(l), pl_not(other)}, 2);
  }
}

void pl_fix_by_probing(reduction *r) {
  const matrix *const m = &r->matrix;
  lit *const causes = NEW(r->ctx, lit, pl_literal_count(m->variables));
  lit_array implied = {0};
  for (uint32_t v = 1; v <= m->variables && m->hard_count && pl_has_time(r, 2); v++)
    if (pl_is_open(&r->fixed, pl_positive(v))) probe_both(r, pl_positive(v), causes, &implied);
  pl_free(r->ctx, causes);
  RELEASE(r->ctx, implied);
}
