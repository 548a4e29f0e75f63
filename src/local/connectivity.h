// `connected` for local search, at a cost that depends on a move and not on the size of the graph.
#ifndef PLSAT_LOCAL_CONNECTIVITY_H
#define PLSAT_LOCAL_CONNECTIVITY_H

#include "local/compiler.h"

// Adds the constraint, and returns its external invariant or 0. It ticks.
uint32_t pl_require_connected(compiler *c, declared_graph given);

#endif
