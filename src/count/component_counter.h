// A component counter is one exact search for a count, with its own heuristic and its own cache.
#ifndef PLSAT_COUNT_COMPONENT_COUNTER_H
#define PLSAT_COUNT_COMPONENT_COUNTER_H

#include "count/branching.h"
#include "count/cache.h"

// A zeroed counter can be freed.
typedef struct {
  context *ctx; // null until it is open
  heuristic heuristic;
  bool is_refuted, has_uncounted;
  assignment assignment;
  component_stack components;
  cache cache;
  ARRAY(struct frame) frames; // those past `depth` keep their memory
  size_t depth;
  natural spare;
} component_counter;

// The formula must outlive the counter, and the counter must not move. After an error it can only
// be freed. It may pause.
void pl_component_counter_open(context *ctx, component_counter *x, const pb_formula *l,
                               heuristic how);
void pl_component_counter_free(component_counter *x);

// These two set `count`, unless they are stopped first, and may pause. They count one branch, and
// leave its assignments on the trail and its components on the stack.
// The branch is the whole formula under the assumptions.
void pl_count_under(component_counter *x, const ref_array *assumed, natural *count);
// The branch is a component on the stack, under a decision on one of its variables. All other
// components on the stack must have models.
void pl_count_branch(component_counter *x, component whole, lit decision, natural *count);
// This is `pl_cache_find` for a component on the stack.
lit pl_find_count(component_counter *x, component part, natural *count);
// Undoes every branch, finished or not.
void pl_abandon_count(component_counter *x);
// Does that, and shrinks the cache to at most `cache_bytes`.
void pl_component_counter_trim(component_counter *x, size_t cache_bytes);

#endif
