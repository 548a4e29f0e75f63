// The lowering of `regular`. The automaton is unrolled into a layer of states for each item,
// without those that are on no accepting run. Propagation over its clauses then strikes out every
// value that has no run (Quimper and Walsh, 2007), so it needs no propagator.
#ifndef PLSAT_ENCODE_REGULAR_H
#define PLSAT_ENCODE_REGULAR_H

#include "encode/obligations.h"

// Ticks.
void pl_lower_regular(encoder *e, ref f, lit guard);

#endif
