// A counter encodes bounds on one pseudo-Boolean sum. It chooses an encoding for each bound from
// estimates of their sizes, and keeps what it has built for the next bound.
#ifndef PLSAT_ENCODE_COUNTER_H
#define PLSAT_ENCODE_COUNTER_H

#include "encode/addends.h"
#include "formula/linear.h"

typedef struct counter counter;

// Takes over the contents of `sum`, which must not be empty, even if it fails.
counter *pl_counter_new(sink *s, addends *sum);
void pl_counter_free(counter *c);

// Unless `guard` holds, the sum must be at least `k`; with `flip`, the total minus the sum must. An
// encoding that does not apply to this bound is replaced by the best one that does.
void pl_counter_require(counter *c, bool flip, uint64_t k, lit guard, encoding wanted);

#endif
