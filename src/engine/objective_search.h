// The one loop that tightens an objective from above, for any solver that can look for a solution
// under a bound on the cost.
//
// The step doubles after each success, so a wide objective takes a few steps for each of its bits.
// A refutation raises the lower bound instead. When neither comes quickly, the step falls to 1. It
// is never more than half the gap, so at worst this is a binary search.
#ifndef PLSAT_ENGINE_OBJECTIVE_SEARCH_H
#define PLSAT_ENGINE_OBJECTIVE_SEARCH_H

#include "base/literal.h"
#include "base/wide.h"

typedef struct objective_search {
  // Sets the bounds below. Returns false once the search is over.
  bool (*synchronise)(struct objective_search *self);
  // Looks for a solution that costs at most `most`, and records that solution or the lower bound
  // that a refutation gives. Unless `most` is just below `upper`, it should soon give up.
  answer (*solve)(struct objective_search *self, wide most);
  wide lower, upper; // There must be a solution by the time that `synchronise` returns true.
} objective_search;

void pl_search_objective(objective_search *s);

#endif
