// Finds the variables that are the binary expansion of one integer.
#ifndef PLSAT_MODEL_BINARY_EXPANSIONS_H
#define PLSAT_MODEL_BINARY_EXPANSIONS_H

#include "model/matrix.h"

// A variable that is not part of a larger integer counts as an integer of one bit.
typedef struct {
  uint32_t lowest; // the variable of the integer's first digit
  uint8_t place;   // from 0
  uint8_t width;   // of the integer; only its first digit has this
} digit;

// In each constraint and in the cost, a digit weighs twice the one before, or as much as the
// degree. Gives one for each variable, from 1, which the caller frees; or null. Ticks.
digit *pl_find_expansions(context *ctx, const matrix *m);

#endif
