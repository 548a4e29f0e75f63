// Choosing a fraction of the relaxation's solution to branch on.
#ifndef PLSAT_LP_BRANCHER_H
#define PLSAT_LP_BRANCHER_H

#include "lp/polytope.h"
#include "lp/pseudocosts.h"

typedef enum {
  BRANCH_TO_PROVE, // on what promises most for the bound, trying out what is not known yet
  // These dive for a model, and settle the columns of two values first.
  DIVE_UPWARDS, // a 1 usually permits, as an open site or a set-up does; and it decides much
  DIVE_TO_NEAREST,
  BRANCHING_RULES
} branching_rule;

// Set `pseudocosts` to room for the polytope's, and zero the rest.
typedef struct {
  pseudocost *pseudocosts;
  branching_rule rule;
  uint64_t trial_pivots;
  // The last decision, if `way` is not 0.
  uint32_t way;
  double distance;
} brancher;

// For an optimal solution with that objective, which it may disturb. Gives LIT_FALSE if the
// solution is whole. Ticks.
lit pl_branch(brancher *b, polytope *p, double objective);

#endif
