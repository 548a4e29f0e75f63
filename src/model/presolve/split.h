// Dividing an instance into independent parts.
#ifndef PLSAT_MODEL_PRESOLVE_SPLIT_H
#define PLSAT_MODEL_PRESOLVE_SPLIT_H

#include "encode/instance.h"

typedef struct {
  instance problem;
  index_array origin; // variable v of the part is origin[v - 1] of the whole
} part;

typedef ARRAY(part) part_array;

// No constraint may be empty. A variable that is in none is in no part. Ticks.
void pl_split(context *ctx, const instance *whole, part_array *parts);

#endif
