// An optimisation problem being solved. Encoding and search run in a task of its own, which a limit
// only pauses, so advancing it again carries on where it stopped.
#ifndef PLSAT_ENGINE_OPTIMISER_H
#define PLSAT_ENGINE_OPTIMISER_H

#include "backend/backend.h"
#include "engine/encoding.h"
#include "engine/start.h"

typedef struct optimiser {
  object object;
  solver_choice choice;
  encoding preferred;
  // The problem is either these formulas...
  ref_array hard; // pinned
  soft_list soft;
  ref objective; // pinned: an atom, whose value is part of the cost
  wide constant; // part of every cost
  bool negated;  // the caller maximises, so progress is told with the sign turned
  bool is_quiet; // it is a stage of another, and tells no progress
  // ...or this instance, whose variable v has the serial number `first_serial + v`.
  const instance *given;
  uint64_t first_serial;
  // The work so far.
  known_start start; // has a share in its model
  encoded_problem encoded;
  struct engine *engine;
  task *worker;
  object
      *stages; // has a share: all of the work, if the weights are outsize (query/weight_scaling.h)
  bool broken; // by an error, so that it cannot be resumed
} optimiser;

typedef struct {
  answer answer;
  model *model; // the caller's to release; may be null
  wide cost, lower_bound;
} optimiser_result;

optimiser *pl_optimiser_new(context *ctx, const solver_choice *choice, encoding preferred);

// The objective is taken to be defined. Its height must be below UINT64_MAX.
void pl_optimiser_set_objective(optimiser *o, integer objective, bool maximize);
// Leaves in `*slot` the one that is there, if it has the same problem and solver as `fresh`, or
// else `fresh`. Takes the caller's share of `fresh`, and gives one of the optimiser that is left;
// or null after an error.
optimiser *pl_optimiser_resume(optimiser **slot, optimiser *fresh);

// For a problem of formulas: a solution, which is the best one until the search beats it. Ticks.
void pl_optimiser_start_from(optimiser *o, model *m);

// From a task: runs until the problem is solved, or that task is stopped.
void pl_optimiser_advance(optimiser *o);
// What is known so far. The model, if there is one, has been checked against the problem as given.
optimiser_result pl_optimiser_result(optimiser *o);

#endif
