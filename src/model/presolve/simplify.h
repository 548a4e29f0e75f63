// Presolve on clauses and rows, which leaves components to solve.
#ifndef PLSAT_MODEL_PRESOLVE_SIMPLIFY_H
#define PLSAT_MODEL_PRESOLVE_SIMPLIFY_H

#include "model/component.h"

// A zeroed one can be freed.
typedef struct {
  bool refuted;
  uint64_t cost; // This is a constant offset of the objective.
  component_array components;
  clauses reconstruction; // See steps.h.
} simplified;

// An instance with a program stays one component, and its variables keep their numbers. `witness`
// is null or a solution, which is changed into one of the components that is no worse. It ticks.
void pl_simplify(context *ctx, const instance *p, uint8_t *witness, simplified *out);
// Extends the solutions of all components to one of the whole. It costs their sum plus `cost`.
void pl_reconstruct(const simplified *s, uint8_t *values);
void pl_simplified_free(context *ctx, simplified *s);

#endif
