// A nested engine, for a problem that a worker has derived from its component.
#ifndef PLSAT_ENGINE_SUBPROBLEM_H
#define PLSAT_ENGINE_SUBPROBLEM_H

#include "engine/engine.h"

// Set either `formulas` or `instance` in the parameters; the rest is filled in.
typedef struct subproblem {
  worker *worker;
  engine_parameters parameters;
  wide offset;      // A solution costs this much more in the subproblem than in the component.
  uint64_t work;    // It gives up after this much.
  bool is_complete; // It has every better solution, so its lower bounds hold for the component.
  // Offers the worker the engine's best solution.
  void (*offer)(struct subproblem *self, engine *e);
} subproblem;

// Offers every better solution. Returns whether the subproblem is known to have no other. It ticks.
bool pl_solve_subproblem(subproblem *s);

#endif
