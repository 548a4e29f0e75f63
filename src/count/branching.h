// The branching heuristics of the component counter.
#ifndef PLSAT_COUNT_BRANCHING_H
#define PLSAT_COUNT_BRANCHING_H

#include "count/components.h"

typedef enum {
  BRANCH_TREE,   // by a tree decomposition, for problems that decompose
  BRANCH_VSADS,  // by occurrences plus conflict activity, for dense problems
  BRANCH_OLDEST, // in order of creation, for problems tied by sums, such as rotas
  HEURISTICS
} heuristic;

// Appends each unassigned variable, in the heuristic's static order. It may pause.
void pl_rank_for(const assignment *a, heuristic how, index_array *ranked);
// Picks a variable of the component that was last read, and a counted one if there is any.
lit pl_choose_variable(const component_stack *parts, heuristic how);

#endif
