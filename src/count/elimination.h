// A tree decomposition of the unassigned part of a formula, by greedy vertex elimination. The graph
// has a vertex for each variable, and then one for each long constraint. A short constraint is a
// clique of its variables.
#ifndef PLSAT_COUNT_ELIMINATION_H
#define PLSAT_COUNT_ELIMINATION_H

#include "count/assignment.h"

// A vertex's bag is the vertex and its neighbours at the time of its elimination. Its parent is the
// first of those to be eliminated next, or 0. The bag separates the subtree from the rest.
typedef struct {
  uint32_t vertices;
  index_array order;       // of elimination
  index_array *neighbours; // by vertex
  uint32_t *parent;
  uint32_t *position; // by vertex: its place in `order`, plus 1
} decomposition;

// The caller frees the decomposition even after an error. It may pause.
void pl_decompose(const assignment *a, decomposition *d);
void pl_decomposition_free(context *ctx, decomposition *d);

#endif
