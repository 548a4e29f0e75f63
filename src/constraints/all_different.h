// `all_different`: all the integers are defined, and no two are equal.
#ifndef PLSAT_CONSTRAINTS_ALL_DIFFERENT_H
#define PLSAT_CONSTRAINTS_ALL_DIFFERENT_H

#include "formula/global.h"

ref pl_all_different(context *ctx, const integer *items, size_t count);

#endif
