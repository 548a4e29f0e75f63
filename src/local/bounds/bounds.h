// Lower bounds on the cost that a person would see: the critical path, a machine's load, a
// resource's area, the largest item, the total size over the capacity, and the cheapest choice of
// each decision. They need no encoding, and take a few passes over the invariants.
#ifndef PLSAT_LOCAL_BOUNDS_BOUNDS_H
#define PLSAT_LOCAL_BOUNDS_BOUNDS_H

#include "local/model.h"

// No solution costs less than the result, which means nothing after an error. It ticks.
wide pl_local_bound(const local_model *m);

#endif
