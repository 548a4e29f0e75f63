// What the bounds share: for each invariant, an interval that has its value in every solution, and
// a *tail*, such that the cost of a solution is at least the value plus the tail.
#ifndef PLSAT_LOCAL_BOUNDS_INTERVALS_H
#define PLSAT_LOCAL_BOUNDS_INTERVALS_H

#include "local/model.h"

typedef struct {
  int64_t low, high;
} value_interval;

#define NO_TAIL INT64_MIN

typedef struct {
  const local_model *model;
  const invariant_graph *graph;
  value_interval *values, *inputs;
  int64_t *tails;
} intervals;

// All of these tick.

// Starts from the domains, and from the constraints on one invariant. It must be closed in any
// case.
bool pl_open_intervals(intervals *v, const local_model *m);
void pl_close_intervals(intervals *v);
// Narrows each interval by those of its operands. With `by_decision`, a sum's interval uses the
// fact that a decision has exactly one of its values.
void pl_narrow_intervals(intervals *v, bool by_decision);
void pl_find_tails(intervals *v);

value_interval pl_interval_of(const intervals *v, expression e);
// Whether the invariant is at least its input in every solution.
static inline bool pl_covers_input(const intervals *v, uint32_t index) {
  const invariant *const n = &v->graph->at.at[index];
  return n->kind == INVARIANT_CLAMP && !n->is_derived && !v->graph->details.at[index].scatter &&
         v->inputs[index].high <= n->high;
}

// Each of these returns a lower bound on the cost, from the file of the same name.
wide pl_bound_by_relaxation(const intervals *v, bool relaxes_operators);
// This one also narrows the intervals, and finds the tails.
wide pl_bound_by_resources(intervals *v);

#endif
