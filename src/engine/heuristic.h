// A primal heuristic works on the formulas themselves, beside the portfolio. It needs no encoding,
// so a first solution never waits for one. Like a worker, it has its own copy of what is known,
// which is read and brought up to date between its turns.
#ifndef PLSAT_ENGINE_HEURISTIC_H
#define PLSAT_ENGINE_HEURISTIC_H

#include "local/incumbent.h"

typedef struct {
  context *ctx;
  heuristic_problem problem; // Its `known` points to the field below.
  incumbent known;
} heuristic_worker;

typedef struct {
  const char *name;
  // It returns when the bounds meet, or when it has nothing more to give.
  void (*run)(heuristic_worker *w);
  double share;    // This scales what it earns.
  double patience; // A gain lasts longer by this part of the work that it had done by then.
  bool needs_solution;
} heuristic;

enum { HEURISTICS = 2 };
extern const heuristic *const pl_heuristics[HEURISTICS];

extern const heuristic pl_local_search, pl_submodel_lns;
// Local search is also a subsolver, and the statistics have one entry for both.
extern const char pl_local_search_name[];

#endif
