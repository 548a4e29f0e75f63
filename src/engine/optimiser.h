// A problem that the engine is solving. A limit only pauses the engine, so advancing the optimiser
// again carries on where it stopped. Every result is checked against the problem as it was given.
#ifndef PLSAT_ENGINE_OPTIMISER_H
#define PLSAT_ENGINE_OPTIMISER_H

#include "engine/engine.h"

typedef struct optimiser {
  object object;
  solver_choice choice;
  encoding preferred;

  // The problem is either these formulas...
  ref_array hard; // pinned
  soft_list soft;
  ref objective; // This is a pinned atom, whose value is part of the cost.
  wide constant; // This is part of every cost.
  bool negated;  // The caller maximises, so progress is reported with the opposite sign.
  bool is_quiet; // It reports no progress.
  // ...or this instance, whose variable v has the serial number `first_serial + v`.
  const instance *given;
  uint64_t first_serial;

  outside_bounds start; // It holds a reference to its model.
  formulation formulas; // This borrows the fields above, for the engine.
  engine *engine;
  object *scaler; // It holds a reference. With big weights, this does all the work instead of the
                  // engine.
  bool broken;    // An error has ended it, so it cannot be resumed.
} optimiser;

typedef struct {
  answer answer;
  model *model; // This is null, or the caller's to release.
  wide cost, lower_bound;
} optimiser_result;

optimiser *pl_optimiser_new(context *ctx, const solver_choice *choice, encoding preferred);
// The objective is taken to be defined. The engine can run only if `pl_engine_takes` it.
void pl_optimiser_set_objective(optimiser *o, integer objective, bool maximize);
// If the optimiser in `*slot` has the same problem and solver as `fresh`, it stays; otherwise
// `fresh` replaces it. This takes the caller's share of `fresh`, and returns a share of the one in
// the slot, or null after an error.
optimiser *pl_optimiser_resume(optimiser **slot, optimiser *fresh);
// For a problem of formulas: a solution, which is the best one until the search beats it. It ticks.
void pl_optimiser_start_from(optimiser *o, model *m);
// Takes over values that are not a solution, for local search to start from.
void pl_optimiser_hint(optimiser *o, partial_model hint);
// From a task: runs until the problem is solved, or that task is stopped.
void pl_optimiser_advance(optimiser *o);
// These three are for a problem of formulas. The first ticks.
wide pl_optimiser_cost(const optimiser *o, model *m);
// Records that no solution costs less.
void pl_optimiser_prove(optimiser *o, wide lower);
// These are the engine's bounds, or those from outside if there is no engine yet.
engine_bounds pl_optimiser_bounds(const optimiser *o);
// What is known so far.
optimiser_result pl_optimiser_result(optimiser *o);

#endif
