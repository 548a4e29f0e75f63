// Weight scaling solves MaxSAT with weights beyond 64 bits, as a series of problems that fit.
#ifndef PLSAT_QUERY_WEIGHT_SCALING_H
#define PLSAT_QUERY_WEIGHT_SCALING_H

#include "query/query.h"

// These replace the optimiser's own functions. Their state is stored in the optimiser.

// Keeps the model if it is the best so far. It may pause.
void pl_scaling_offer(optimiser *whole, model *m);
// Runs until the problem is solved or the calling task is stopped.
void pl_scaling_advance(query *q, optimiser *whole);
// The cost and the bound are written to the arguments, and not to the result.
optimiser_result pl_scaling_result(optimiser *whole, bigint *cost, bigint *lower_bound);

#endif
