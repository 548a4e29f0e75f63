// `inverse`: two lists are permutations of 1..count, and each is the inverse of the other.
#ifndef PLSAT_CONSTRAINTS_INVERSE_H
#define PLSAT_CONSTRAINTS_INVERSE_H

#include "formula/global.h"

ref pl_inverse(context *ctx, const integer *f, const integer *g, size_t count);

#endif
