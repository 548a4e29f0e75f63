// The simplex method's linear algebra. Every pivot is one operation, replacing a tight row: a
// column that enters first gets a row that fixes it, and a column that leaves is dropped with such
// a row.
#ifndef PLSAT_OPTIMISE_LP_BASIS_H
#define PLSAT_OPTIMISE_LP_BASIS_H

#include "optimise/lp/tableau.h"

// Makes room for one more tight row. False if the basis would be too large.
bool pl_basis_reserve(simplex *lp);
// Sets `by_row` and `by_column` for a sum of columns, and lists in `touched` the non-basic ones.
void pl_basis_express(simplex *lp, const entry *entries, size_t size);
// Makes a column basic, and returns the place of the row that stands in for its bound.
uint32_t pl_basis_admit(simplex *lp, uint32_t column);
// Makes the expressed quantity the tight row at `place`, and raises it by `amount`.
void pl_basis_replace(simplex *lp, uint32_t place, double amount);
// Drops a basic column, and the row at `place` that fixes it.
void pl_basis_drop(simplex *lp, uint32_t place, uint32_t column);

// The duals that the costs would have without their perturbation.
const double *pl_basis_plain_duals(const simplex *lp);

// Moves a non-basic column. `pl_basis_settle` then moves the basic ones to keep the tight rows
// tight.
void pl_basis_move(simplex *lp, uint32_t column, double value);
void pl_basis_settle(simplex *lp);
// Recomputes the values that rounding has let drift. False if the inverse itself has gone bad.
bool pl_basis_refresh(simplex *lp);
// Makes every column non-basic.
void pl_basis_reset(simplex *lp);

#endif
