// Local search on a formulation, with no encoding.
#ifndef PLSAT_LOCAL_SEARCH_H
#define PLSAT_LOCAL_SEARCH_H

#include "formula/model.h"
#include "model/formulation.h"

// What a search knows, and what it has found. Its owner may improve the first three fields at any
// tick. Costs leave out the formulation's constant.
typedef struct {
  model *best; // It holds a reference, or is null.
  wide upper;  // This is the cost of `best`.
  wide lower;
  uint64_t records; // Before there is a solution, this counts the times that it has come nearer to one.
  uint64_t encoding_size; // This estimates the literals of an encoding. It is 0 until it is known.
} incumbent;

typedef struct {
  const formulation *given; // Its hard formulas are conjuncts.
  incumbent *known;
  model *start;  // This is null, or values to start from that need not be a solution.
  size_t spare;  // Each model that it makes has room for this many more variables.
  uint64_t seed;
} local_parameters;

// Runs in a task, and ends its turn after each model that it leaves in `known`. It returns when the
// bounds meet, or when it can do nothing for this formulation.
void pl_search_locally(context *ctx, local_parameters given);

#endif
