// `one_of`, the table constraint: the items take, in order, the values of one of the tuples.
#ifndef PLSAT_CONSTRAINTS_ONE_OF_H
#define PLSAT_CONSTRAINTS_ONE_OF_H

#include "formula/global.h"

// `tuples` has `rows` tuples of `count` integers each, which need not be constants.
ref pl_one_of(context *ctx, const integer *items, size_t count, const integer *tuples, size_t rows);

#endif
