// A primal heuristic works on the formulas themselves, beside the portfolio. It needs no encoding, so
// a first solution never waits for one. Like a worker, it has its own copy of what is known, which
// the engine reads and brings up to date between its turns.
#ifndef PLSAT_ENGINE_HEURISTIC_H
#define PLSAT_ENGINE_HEURISTIC_H

#include "backend/backend.h"
#include "local/search.h"

typedef struct {
  context *ctx;
  const solver_choice *choice;
  local_parameters given; // Its `known` points to the field below.
  incumbent known;
} heuristic_worker;

typedef struct {
  const char *name;
  // It returns when the bounds meet, or when it has nothing more to give.
  void (*run)(heuristic_worker *w);
  bool needs_solution;
} heuristic;

enum { HEURISTICS = 2 };
extern const heuristic pl_local_search, pl_submodel_lns;
extern const heuristic *const pl_heuristics[HEURISTICS];

#endif
