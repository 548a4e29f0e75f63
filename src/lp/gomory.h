// Gomory's mixed-integer cuts (1960), derived in whole numbers from an inexact tableau.
#ifndef PLSAT_LP_GOMORY_H
#define PLSAT_LP_GOMORY_H

#include "lp/simplex.h"

// For an optimal solution, with the columns at the bounds that hold at level 0. Adds the deepest of
// the cuts, and returns how many. Ticks.
size_t pl_add_gomory_cuts(simplex *lp);

#endif
