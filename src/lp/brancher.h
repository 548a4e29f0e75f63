// Chooses a fractional column of the LP solution to branch on.
#ifndef PLSAT_LP_BRANCHER_H
#define PLSAT_LP_BRANCHER_H

#include "lp/polytope.h"
#include "lp/pseudocosts.h"

typedef enum {
  BRANCH_TO_PROVE, // reliability branching: by pseudocosts, with strong branching where they are
                   // unknown
  // The diving rules settle the binary columns first.
  DIVE_UPWARDS, // A 1 usually permits something, as an open site does, and implies much.
  DIVE_TO_NEAREST,
  BRANCHING_RULES
} branching_rule;

// Allocate two `pseudocosts` for each column and two more, and zero the rest.
typedef struct {
  pseudocost *pseudocosts;
  branching_rule rule;
  uint64_t trial_pivots;
  // The last decision, if `way` is not 0.
  uint32_t way;
  double distance;
} brancher;

// The LP must be optimal with that objective, and strong branching may change its solution. Returns
// LIT_FALSE if the solution is integral. Ticks.
lit pl_branch(brancher *b, polytope *p, double objective);

#endif
