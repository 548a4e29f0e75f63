// `circuit`: the successors, counted from 1, form a single cycle through all the nodes. In a
// partial circuit, a node that is its own successor is left out of the cycle.
#ifndef PLSAT_CONSTRAINTS_CIRCUIT_CIRCUIT_H
#define PLSAT_CONSTRAINTS_CIRCUIT_CIRCUIT_H

#include "formula/global.h"
#include "model/program.h"

struct polytope;

ref pl_circuit(context *ctx, const integer *next, size_t count, bool partial);

// Its operands are a `network` whose edges are sorted and form a permutation. A node is true if it
// is not left out.
extern const struct propagator_kind pl_no_subtour;
size_t pl_separate_subtours(struct polytope *p, const constraint *r);

#endif
