// Dual steepest edge (Forrest and Goldfarb, 1992): a violation counts by its size beside its
// *weight*, the squared length of its expression in the tight rows. That takes several times fewer
// pivots than the size alone. A new row's weight is a guess until it is first chosen.
#ifndef PLSAT_OPTIMISE_LP_STEEPNESS_H
#define PLSAT_OPTIMISE_LP_STEEPNESS_H

#include "optimise/lp/tableau.h"

// Rounding can take an updated weight to 0, or to infinity.
static inline double pl_plausible_weight(double weight) {
  return weight > 1e-4 ? MIN(weight, 1e12) : 1e-4;
}

// Before a pivot, once the violated quantity has been expressed. Gives its weight.
double pl_measure_overlaps(simplex *lp, bool is_row);
// After `pl_basis_replace` at that place, with that weight.
void pl_update_weights(simplex *lp, uint32_t place, double weight);

#endif
