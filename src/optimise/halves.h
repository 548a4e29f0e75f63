// The equations of a matrix, which has each as two inequalities.
#ifndef PLSAT_OPTIMISE_HALVES_H
#define PLSAT_OPTIMISE_HALVES_H

#include "optimise/matrix.h"

// By constraint: the other half of its equation, from 1, or 0. The caller frees them; null after an
// error. Ticks.
uint32_t *pl_find_equations(context *ctx, const matrix *m);

#endif
