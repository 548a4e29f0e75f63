// Constraints of a matrix that have the same terms.
#ifndef PLSAT_OPTIMISE_TWINS_H
#define PLSAT_OPTIMISE_TWINS_H

#include "optimise/matrix.h"

// Each gives a number for every constraint, which the caller frees; or null. They tick.

// The first constraint with the same terms, from 1; or 0 if there is no earlier one.
uint32_t *pl_find_twins(context *ctx, const matrix *m);
// For two hard constraints that together are an equation: each has the other, from 1.
uint32_t *pl_find_equations(context *ctx, const matrix *m);

#endif
