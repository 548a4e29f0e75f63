// The rules of cutting planes, applied to the solver's draft.
#ifndef PLSAT_BACKEND_CUTTING_PLANES_CONFLICT_H
#define PLSAT_BACKEND_CUTTING_PLANES_CONFLICT_H

#include "backend/cutting_planes/state.h"

static inline lit pl_draft_literal(const draft *d, uint32_t v) {
  return pl_flip_if(pl_positive(v), d->weights.at[v] < 0);
}

// 0 if the draft has the literal's negation.
static inline wide pl_draft_weight(const draft *d, lit l) {
  const wide weight = d->weights.at[pl_variable(l)];
  return MAX(pl_negated(l) ? -weight : weight, 0);
}

void pl_draft_clear(draft *d);
// Adds to the left side. Opposite literals cancel, and one that has its value for good drops out.
void pl_draft_add(planes *s, lit l, wide weight);
// Takes a term out, as if it were true.
void pl_draft_weaken(draft *d, uint32_t v);
// Cuts each weight down to the degree, and unlists those of 0. Gives the largest.
wide pl_draft_saturate(planes *s);
// Rounds false terms up and the others down, so a draft that is violated stays so.
void pl_draft_divide(planes *s, wide divisor);
// The draft as a constraint, which the solver then owns; or null. It must be saturated, not be
// empty and have a total below LARGEST_ROW.
plane *pl_draft_finish(planes *s, bool is_learnt);

#endif
