// Cheap preprocessing, which leaves independent parts to solve.
#ifndef PLSAT_SEARCH_MAXSAT_SIMPLIFY_H
#define PLSAT_SEARCH_MAXSAT_SIMPLIFY_H

#include "backend/backend.h"
#include "search/maxsat/propagator.h"

typedef struct {
  instance problem;
  index_array origin; // variable v of the part is origin[v - 1] of the whole
} part;

typedef struct {
  bool refuted;
  uint64_t cost;   // that no solution avoids
  uint8_t *values; // of the variables that are in no part
  ARRAY(part) parts;
} simplified;

// The best solutions of the parts, with `values`, make a best solution of `p`. Ticks.
void pl_simplify(context *ctx, const instance *p, const solver_choice *choice, simplified *out);
void pl_simplified_free(context *ctx, simplified *s);

// The weight from which soft clauses hold in every optimum, or UINT64_MAX.
uint64_t pl_dominant_weight(context *ctx, const instance *p, const solver_choice *choice);
// Divides the constraints that have `missing` weight among parts, by what is still open in them.
void pl_split(const propagator *fixed, const uint64_t *missing, simplified *out);

#endif
