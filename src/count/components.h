// The independent parts of what a partial assignment leaves open.
//
// A component is written as a *key*, a string of numbers of 7 bits a byte. It has the ranks of its
// variables, as runs; the numbers of its rows and of its clauses of three or more, likewise; and
// the weight that each of those rows still needs. Its clauses of two follow from its variables. So
// components with equal keys are the same problem.
#ifndef PLSAT_COUNT_COMPONENTS_H
#define PLSAT_COUNT_COMPONENTS_H

#include "count/assignment.h"

typedef struct {
  size_t start, size; // of its key
} component;

// Zeroed, it can be freed.
typedef struct {
  const assignment *assignment;
  index_array ranked; // the variables that are no facts
  // Two stacks.
  byte_array keys;
  ARRAY(component) found;
  // The component that has been read, in order. The rows are numbered after the clauses.
  index_array ranks, constraints;
  // For splitting it.
  uint32_t *parents;    // the union-find of the clusters
  uint32_t *cluster_of; // by variable
  ARRAY(struct cluster) clusters;
  index_array queue, owners, sorted;
  uint64_t *needs; // by row
} component_stack;

// Fill in `ranked` first. It pushes one component that has them all, and every constraint.
void pl_components_open(component_stack *c, const assignment *a);
void pl_components_free(context *ctx, component_stack *c);

void pl_read_component(component_stack *c, component whole);
// Pushes the components that what is open of it falls into. Returns how many counted variables are
// in no constraint any more, and so in none of them. Ticks.
size_t pl_split_component(component_stack *c);
// Keeps the first `count`.
void pl_pop_components(component_stack *c, size_t count);

#endif
