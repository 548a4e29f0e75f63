// A tree decomposition of what is open in an assignment, by eliminating vertices greedily. The
// graph has a vertex for each variable, by its number, and then one for each long constraint; short
// ones join all their variables.
#ifndef PLSAT_COUNT_ELIMINATION_H
#define PLSAT_COUNT_ELIMINATION_H

#include "count/assignment.h"

// Each vertex has a *bag*: itself, and its neighbours as it was eliminated. Its parent in the tree
// is the first of those to follow it, or 0. The bag separates the subtree from the rest of the
// graph.
typedef struct {
  uint32_t vertices;
  index_array order;       // of elimination
  index_array *neighbours; // by vertex
  uint32_t *parent;
  uint32_t *turn; // by vertex: its place in the order, from 1
} decomposition;

// Free it even after an error. Ticks.
void pl_decompose(const assignment *a, decomposition *d);
void pl_decomposition_free(context *ctx, decomposition *d);

#endif
