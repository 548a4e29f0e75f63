// The engine for every objective: simplifies an instance, splits it into independent parts, and
// solves each with a portfolio of strategies.
#ifndef PLSAT_OPTIMISE_ENGINE_H
#define PLSAT_OPTIMISE_ENGINE_H

#include "optimise/start.h"

typedef struct engine engine;

// `p`, `choice` and `start` must outlive it, and the last may get better during a pause. With
// `negated`, progress is reported with the sign turned.
engine *pl_engine_new(context *ctx, const instance *p, const solver_choice *choice,
                      const known_start *start, bool negated);

// From a task; returns when the instance is solved or the start is proved optimal, or the task is
// stopped for good.
void pl_engine_run(engine *e);
void pl_engine_free(engine *e);

// These may be asked whenever that task is paused.

// The values of the best solution so far, or null.
const uint8_t *pl_engine_best(engine *e);
// With that solution: the values of the program's variables, or null if there is no program.
const uint64_t *pl_engine_numbers(const engine *e);
wide pl_engine_lower_bound(const engine *e);
bool pl_engine_refuted(const engine *e);

#endif
