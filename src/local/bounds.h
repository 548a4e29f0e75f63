// Lower bounds on the cost that a person would see, from one pass over the invariants.
#ifndef PLSAT_LOCAL_BOUNDS_H
#define PLSAT_LOCAL_BOUNDS_H

#include "local/model.h"

// No solution costs less than the result. It ticks.
int64_t pl_local_bound(const local_model *m);

#endif
