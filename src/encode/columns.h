// A sum in binary, by full adders that reduce each column of bits to one (Eén and Sörensson, 2006).
// It propagates poorly, but its size is linear in the bits of the weights.
#ifndef PLSAT_ENCODE_COLUMNS_H
#define PLSAT_ENCODE_COLUMNS_H

#include "encode/addends.h"

typedef struct {
  lit bit[64];
  unsigned width; // 0 until it is built
} column_sum;

void pl_columns_add_up(sink *s, const addends *sum, column_sum *out);
// Unless `guard` holds, the sum is at least `k`; or at most, with `upper`.
void pl_columns_bound(sink *s, const column_sum *sum, uint64_t k, bool upper, lit guard);

double pl_columns_estimate(const addends *sum);

#endif
