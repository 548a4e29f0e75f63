// Which variable of a component to decide.
#ifndef PLSAT_COUNT_CHOOSING_H
#define PLSAT_COUNT_CHOOSING_H

#include "count/components.h"

typedef enum {
  POLICY_TREE,    // by a tree decomposition: for problems that fall apart
  POLICY_BUSIEST, // by open constraints and conflicts: for dense ones, where propagation cuts them
                  // up
  POLICY_OLDEST,  // in order of creation: for those that sums hold together, such as rotas
  POLICIES
} policy;

// Appends each variable that is open, in the order that the policy goes by. Ticks.
void pl_rank_for(const assignment *a, policy how, index_array *ranked);
// Of the component that has been read: a counted one, if there is any.
lit pl_choose_variable(const component_stack *parts, policy how);

#endif
