// The equations of a matrix, which has each as two inequalities.
#ifndef PLSAT_MODEL_EQUALITIES_H
#define PLSAT_MODEL_EQUALITIES_H

#include "model/matrix.h"

// By constraint: the other half of its equation, from 1, or 0. The caller frees them; null after an
// error. Ticks.
uint32_t *pl_find_equalities(context *ctx, const matrix *m);

#endif
