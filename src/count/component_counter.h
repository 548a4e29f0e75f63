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

// Sets `count`, unless it is stopped first. It may pause.
void pl_count_components(component_counter *x, const ref_array *assumed, natural *count);
// Abandons any unfinished count, and shrinks the cache to at most `cache_bytes`.
void pl_component_counter_trim(component_counter *x, size_t cache_bytes);

#endif
