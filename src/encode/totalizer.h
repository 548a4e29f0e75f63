// A tree of unary adders (Bailleux and Boufkhad, 2003) that takes weights (Joshi, Martins and
// Manquinho, 2015). An output gets its clauses when it is first asked for, so one tree serves any
// number of bounds, and each pays only for the part that it reaches.
#ifndef PLSAT_ENCODE_TOTALIZER_H
#define PLSAT_ENCODE_TOTALIZER_H

#include "encode/addends.h"

typedef struct totalizer totalizer;

// The totalizer serves bounds up to `cap`. It keeps no reference to `sum`.
totalizer *pl_totalizer_new(sink *s, const addends *sum, bool flip, uint64_t cap);
void pl_totalizer_free(totalizer *t);
lit pl_totalizer_output(totalizer *t, uint64_t k, direction wanted);

// About how many clauses the output for `k` takes.
double pl_totalizer_estimate(const addends *sum, uint64_t k);

#endif
