// Neighbour lists, and the cheapest insertion of a node into a tour.
#ifndef PLSAT_LOCAL_MOVES_INSERTION_H
#define PLSAT_LOCAL_MOVES_INSERTION_H

#include "local/moves/mover.h"
#include "local/tours.h"

// Time windows and capacities rule out many of the nearest nodes, so the lists are longer than a
// plain tour needs.
enum { NEIGHBOURS = 40 };

// These two need a settled graph, and leave it so.

// Returns by how much the early energy changes if only this successor does.
double pl_probe_arc(invariant_graph *g, const tour *t, uint32_t from, uint32_t to);
// With `is_optional`, the node stays out if that is cheaper. Returns false if no position
// converges.
bool pl_insert_node(mover *m, const tour *t, uint32_t stop, bool is_optional);

#endif
