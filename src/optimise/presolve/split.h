// Dividing an instance into independent parts.
#ifndef PLSAT_OPTIMISE_PRESOLVE_SPLIT_H
#define PLSAT_OPTIMISE_PRESOLVE_SPLIT_H

#include "optimise/propagator.h"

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

// Divides the constraints that have `missing` weight among parts, by what is still open in them.
void pl_split(const propagator *fixed, const uint64_t *missing, simplified *out);

#endif
