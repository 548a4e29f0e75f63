// The dual simplex method, on the state of simplex.h.
#ifndef PLSAT_LP_PIVOTS_H
#define PLSAT_LP_PIVOTS_H

#include "lp/simplex.h"

typedef enum { LP_OPTIMAL, LP_INFEASIBLE, LP_CUT_OFF, LP_UNFINISHED, LP_TOO_LARGE } lp_state;

// Takes account of changes to the columns' `low` and `high`. Stops early once the objective, in
// cost, passes `cutoff`. Ticks.
lp_state pl_simplex_solve(simplex *lp, double cutoff, uint64_t pivots);

#endif
