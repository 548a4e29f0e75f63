// MaxSAT with weights that are too large for the engine, in stages that each fit it.
#ifndef PLSAT_QUERY_WEIGHT_SCALING_H
#define PLSAT_QUERY_WEIGHT_SCALING_H

#include "engine/optimiser.h"

// These stand in for the optimiser's own functions, and it keeps their work.

// A solution, which is the best one until the search beats it. Ticks.
void pl_scaling_offer(optimiser *whole, model *m);
// From a task: runs until the problem is solved, or that task is stopped.
void pl_scaling_advance(optimiser *whole);
// The result's own numbers are not set.
optimiser_result pl_scaling_result(optimiser *whole, bigint *cost, bigint *lower_bound);

#endif
