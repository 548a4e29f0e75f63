// Presolving, which leaves independent parts to solve.
#ifndef PLSAT_MODEL_PRESOLVE_SIMPLIFY_H
#define PLSAT_MODEL_PRESOLVE_SIMPLIFY_H

#include "model/presolve/split.h"

// Zeroed, it can be freed.
typedef struct {
  bool refuted;
  uint64_t cost; // that no solution avoids
  part_array parts;
  clauses reconstruction; // see steps.h
} simplified;

// `witness` is null, or a solution, which it changes into one of the parts that is no worse. Ticks.
void pl_simplify(context *ctx, const instance *p, uint8_t *witness, simplified *out);
// Makes solutions of all the parts into one of the whole, at the sum of their costs and `cost`.
void pl_complete(const simplified *s, uint8_t *values);
void pl_simplified_free(context *ctx, simplified *s);

#endif
