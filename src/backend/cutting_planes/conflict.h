// The cutting-planes rules (addition, weakening, saturation, division) on the conflict constraint.
#ifndef PLSAT_BACKEND_CUTTING_PLANES_CONFLICT_H
#define PLSAT_BACKEND_CUTTING_PLANES_CONFLICT_H

#include "backend/cutting_planes/state.h"

static inline lit pl_conflict_literal(const conflict_constraint *d, uint32_t v) {
  return pl_flip_if(pl_positive(v), d->weights.at[v] < 0);
}

// Returns 0 if the constraint has the literal's negation.
static inline wide pl_conflict_weight(const conflict_constraint *d, lit l) {
  const wide weight = d->weights.at[pl_variable(l)];
  return MAX(pl_negated(l) ? -weight : weight, 0);
}

void pl_conflict_clear(conflict_constraint *d);
// Adds a term to the left side. Opposite literals cancel, and one fixed at level 0 is substituted.
void pl_conflict_add(pb_solver *s, lit l, wide weight);
// Removes a term as if it were true.
void pl_conflict_weaken(conflict_constraint *d, uint32_t v);
// Caps each weight at the degree, and unlists zero weights. Returns the largest weight.
wide pl_conflict_saturate(pb_solver *s);
// Rounds false terms up and the others down, so a violated constraint stays violated.
void pl_conflict_divide(pb_solver *s, wide divisor);
// Stores a copy in the solver and returns it, or null after an error. The conflict constraint must
// be saturated and not empty, with a total below LARGEST_ROW.
pb_constraint *pl_conflict_finish(pb_solver *s, bool is_learnt);

#endif
