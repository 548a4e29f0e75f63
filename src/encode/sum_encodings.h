// The encodings of a sum that counter.c chooses from, apart from the totalizer.
#ifndef PLSAT_ENCODE_SUM_ENCODINGS_H
#define PLSAT_ENCODE_SUM_ENCODINGS_H

#include "encode/addends.h"

// columns.c: a sum in binary, by full adders that reduce each column of bits to one (Eén and
// Sörensson, 2006). It propagates poorly, but its size is linear in the bits of the weights.
typedef struct {
  lit bit[64];
  unsigned width; // 0 until it is built
} column_sum;
void pl_columns_add_up(sink *s, const addends *sum, column_sum *out);
// Unless `guard` holds, the sum is at least `k`; or at most, with `upper`.
void pl_columns_bound(sink *s, const column_sum *sum, uint64_t k, bool upper, lit guard);
double pl_columns_estimate(const addends *sum);

// diagram.c: a reduced decision diagram for "sum >= k" (Abío and others, 2012). Each node remembers
// the whole interval of bounds that it is right for, so equal nodes merge and bounds share them.
typedef struct diagram diagram;
// `sum` must be ordered by falling weight.
diagram *pl_diagram_new(sink *s, const addends *sum, bool flip);
void pl_diagram_free(diagram *d);
// A literal that implies "sum >= k".
lit pl_diagram_output(diagram *d, uint64_t k);
double pl_diagram_estimate(const addends *sum, uint64_t k);

// network.c: a cardinality network (Asín and others, 2011): Batcher's odd-even merge sort, in which
// each merge keeps only its first `cap` outputs. A gate gets its clauses when an output that needs
// it is asked for. Weights are ignored.
typedef struct network network;
network *pl_network_new(sink *s, const addends *sum, bool flip, uint64_t cap);
void pl_network_free(network *n);
// For k from 1 to the lesser of the cap and the total.
lit pl_network_output(network *n, uint64_t k, direction wanted);
double pl_network_estimate(const addends *sum, uint64_t k);

#endif
