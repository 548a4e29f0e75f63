// The simplex method's linear algebra. Each row is the equation "slack - terms = -bound".
#ifndef PLSAT_LP_BASIS_H
#define PLSAT_LP_BASIS_H

#include "lp/tableau.h"

// Factors the basis if needed, and recomputes the reduced costs. Slack variables replace the
// columns of a singular basis. Returns false if it is too large, and after an error. Ticks.
bool pl_basis_factor(simplex *lp);

// The rest need a basis that is factored.

// Puts each column that is not basic at the bound that its reduced cost favours, and solves for the
// basic variables.
void pl_basis_align(simplex *lp);
// Makes the variable basic in that place, with its present value and its bounds.
void pl_basis_seat(simplex *lp, uint32_t place, uint32_t variable);
// Copies the values of the basic columns from their places.
void pl_basis_publish(simplex *lp);
// Computes the pivot row: `inverse_row` for a place, and `rates` for its variable times `sign`.
void pl_basis_express(simplex *lp, uint32_t place, double sign);
// Adds a multiple of the variable's column to a vector.
void pl_basis_add_column(const simplex *lp, uint32_t variable, double factor, double *vector);
// The duals that the costs would have without their perturbation.
const double *pl_basis_plain_duals(const simplex *lp);

// Zeroes a vector that is indexed by place, and returns it.
static inline double *pl_cleared(const real_array *vector) {
  for (size_t i = 0; i < vector->size; i++) vector->at[i] = 0;
  return vector->at;
}

// A reduced cost within this is 0: the usual tolerance in double precision, for costs near 1.
#define DUAL_SLACK 1e-9

#endif
