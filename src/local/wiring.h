// Finishing the graph of invariants: its uses, levels and polarities.
#ifndef PLSAT_LOCAL_WIRING_H
#define PLSAT_LOCAL_WIRING_H

#include "local/invariants.h"

// Connects each invariant that a constraint or one of `outputs` depends on to what it reads. The
// other invariants keep level 0, and are never evaluated again. The external invariants and the
// feedback are left in the queue. It ticks.
void pl_wire(invariant_graph *g, const expression_array *outputs);

#endif
