// MaxSAT by implicit hitting sets (Davies and Bacchus, 2011). Every solution breaks a rule of each
// core, so the lightest set that meets all known cores is a lower bound. If the other rules can
// hold together it is optimal, and otherwise they give another core.
//
// In a shortage, the engine's heuristics tend to miss many rules by a little, and its bound stays
// at 0. This search gets its cores from the LP, and so learns which few rules would free the most,
// and how many must go.
#ifndef PLSAT_QUERY_HITTING_SETS_H
#define PLSAT_QUERY_HITTING_SETS_H

#include "query/subset_solver.h"

// Set the first two fields, and zero the rest. It must not move afterwards.
typedef struct {
  query *query;         // Its session and its assumptions are the optimiser's hard formulas.
  optimiser *optimiser; // Its weights are positive and not big. It gets the solutions and bounds.
  bool is_decided;      // It has returned with the optimum, or with a refutation.
  bool is_refuted;      // The hard formulas have no solution.

  subset_solver solver;
  index_array subset;
  byte_array is_dropped;   // by rule
  index_array variable_of; // By rule, this is its variable in `cores`, or 0.
  index_array rule_of;     // This is by variable, less 1.
  instance cores;          // Each core is a clause, and each true variable costs its rule's weight.
} hitting_search;

// Each hard clause of `sets` is a set, and each true variable has a cost. This leaves in `chosen`
// the variables, less 1, of a cheapest choice that meets every set, and returns its cost. It ticks.
wide pl_lightest_hitting_set(context *ctx, const instance *sets, index_array *chosen);

// The body of a task. It returns once the optimiser's bounds have met, or after a refutation.
void pl_search_hitting_sets(void *search);

#endif
