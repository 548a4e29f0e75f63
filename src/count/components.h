// The independent parts of what a partial assignment leaves open.
//
// A component is written as a *key*, a string of numbers of 7 bits a byte. It has the ranks of its
// variables, as runs; then each of its clauses that has lost a literal; and each of its rows, with
// the weight that it still needs. Every other clause on those variables is whole. So components
// with equal keys are the same problem.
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
  // For splitting.
  index_array ranks; // of the component that is being split
  uint64_t splits;   // so far, which is the stamp of the latest
  uint64_t *variable_stamps, *constraint_stamps;
  uint32_t *group_of; // by variable
  index_array queue;
  byte_array tails;
  ARRAY(struct group) groups;
  index_array sorted;
  pool owned;
} component_stack;

// Ranks the variables, and pushes one component that has them all. Ticks.
void pl_components_open(component_stack *c, const assignment *a);
void pl_components_free(context *ctx, component_stack *c);

// Reads the component's variables into `c->ranks`, in order.
void pl_read_component(component_stack *c, component whole);
// Pushes the components that the open ones among those fall into. Returns how many counted
// variables are in no constraint any more, and so in none of them. Ticks.
size_t pl_split_component(component_stack *c);
// Keeps the first `count`.
void pl_pop_components(component_stack *c, size_t count);

// Whether a constraint that does not hold yet has the literal.
bool pl_is_needed(const assignment *a, lit l);
// The weight that the row still lacks, or 0.
uint64_t pl_row_need(const assignment *a, uint32_t index);

#endif
