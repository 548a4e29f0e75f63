// The connected components of the formula that remains under a partial assignment.
//
// A component is stored as its cache key, a string of varints. The key has the ranks of its
// variables, run-length encoded; the numbers of its rows and long clauses, likewise; and the weight
// that each of those rows still needs. Its binary clauses follow from its variables. So components
// with equal keys are the same problem.
#ifndef PLSAT_COUNT_COMPONENTS_H
#define PLSAT_COUNT_COMPONENTS_H

#include "count/assignment.h"

typedef struct {
  size_t start, size; // of its key
} component;

// A zeroed stack can be freed.
typedef struct {
  const assignment *assignment;
  index_array ranked; // the variables that are not fixed, in branching order
  // The stack of components, and of their keys.
  byte_array keys;
  ARRAY(component) found;
  // The component that was last read, in ascending order. Rows are numbered after the clauses.
  index_array ranks, constraints;
  // Scratch space for splitting it.
  uint32_t *parents;    // the union-find of the clusters
  uint32_t *cluster_of; // by variable
  ARRAY(struct cluster) clusters;
  index_array queue, owners, sorted;
  uint64_t *needs; // by row
} component_stack;

// Pushes one component with every variable and constraint. The caller fills in `ranked` first.
void pl_components_open(component_stack *c, const assignment *a);
void pl_components_free(context *ctx, component_stack *c);

void pl_read_component(component_stack *c, component whole);
// Splits the unassigned part of the component that was last read, and pushes the pieces. Returns
// how many counted variables are in no constraint, and so in no piece. It may pause.
size_t pl_split_component(component_stack *c);
// Keeps the first `count`.
void pl_pop_components(component_stack *c, size_t count);

#endif
