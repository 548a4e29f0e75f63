// MaxSAT with weights that are too large for the engine, in stages that each fit it.
#ifndef PLSAT_SEARCH_STAGES_H
#define PLSAT_SEARCH_STAGES_H

#include "optimise/optimiser.h"

// These stand in for the optimiser's own functions, and it keeps their work.

// A solution, which is the best one until the search beats it. Ticks.
void pl_stages_offer(optimiser *whole, model *m);
// From a task: runs until the problem is solved, or that task is stopped.
void pl_stages_advance(optimiser *whole);
// The result's own numbers are not set.
optimiser_result pl_stages_result(optimiser *whole, bigint *cost, bigint *lower_bound);

#endif
