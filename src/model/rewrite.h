// Makes an instance of what is left of a matrix, once some variables have values or
// representatives.
#ifndef PLSAT_MODEL_REWRITE_H
#define PLSAT_MODEL_REWRITE_H

#include "model/unit_propagation.h"

// Only `fixed` must be set.
typedef struct {
  const unit_propagator *fixed;
  const lit *representatives; // by variable: an open literal that is equal to it, or LIT_FALSE
  const clauses *added;       // hard
} edits;

// The variables keep their numbers, and the unavoidable cost becomes the offset. No variable is
// twice in a constraint or has two soft units. A row that is equivalent to clauses becomes clauses.
// Ticks.
void pl_rewrite(edits changes, instance *out);

#endif
