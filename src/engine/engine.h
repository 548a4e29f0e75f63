// The engine for every objective: simplifies an instance, splits it into independent parts, and
// solves each with a portfolio of strategies.
#ifndef PLSAT_ENGINE_ENGINE_H
#define PLSAT_ENGINE_ENGINE_H

#include "engine/start.h"

typedef struct engine engine;

// What it points to must outlive the engine.
typedef struct {
  const instance *problem;
  const solver_choice *choice;
  const known_start *start; // it may get better during a pause
  bool negated;             // progress is reported with the sign turned
  bool is_nested;           // it works for another search, and reports no progress
  unsigned left_out;        // a bit for each strategy that is not to run
  const uint8_t *witness;   // null, or a solution to start from, if there is no program
} commission;

engine *pl_engine_new(context *ctx, commission given);

// From a task; returns when the instance is solved or the start is proved optimal, or the task is
// stopped for good.
void pl_engine_run(engine *e);
void pl_engine_free(engine *e);

// These may be asked whenever that task is paused.

// The values of the best solution so far, or null.
const uint8_t *pl_engine_best(engine *e);
// Whether that solution costs less.
bool pl_engine_beats(const engine *e, wide cost);
// With that solution: the values of the program's variables, or null if there is no program.
const uint64_t *pl_engine_numbers(const engine *e);
wide pl_engine_lower_bound(const engine *e);
bool pl_engine_refuted(const engine *e);

#endif
