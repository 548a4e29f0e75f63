// A cardinality network (Asín and others, 2011): Batcher's odd-even merge sort, in which each merge
// keeps only its first `cap` outputs. A gate gets its clauses when an output that needs it is asked
// for. Weights are ignored.
#ifndef PLSAT_ENCODE_NETWORK_H
#define PLSAT_ENCODE_NETWORK_H

#include "encode/addends.h"

typedef struct network network;

network *pl_network_new(sink *s, const addends *sum, bool flip, uint64_t cap);
void pl_network_free(network *n);
// For k from 1 to the lesser of the cap and the total.
lit pl_network_output(network *n, uint64_t k, direction wanted);

double pl_network_estimate(const addends *sum, uint64_t k);

#endif
