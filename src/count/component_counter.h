// One search for a count, with its own order of decisions and its own cache. It is advanced a
// little at a time.
#ifndef PLSAT_COUNT_COMPONENT_COUNTER_H
#define PLSAT_COUNT_COMPONENT_COUNTER_H

#include "count/cache.h"
#include "count/choosing.h"

// Zeroed, it can be freed.
typedef struct {
  context *ctx; // null until it is open
  policy policy;
  bool is_refuted, has_uncounted;
  assignment assignment;
  component_stack components;
  cache cache;
  ARRAY(struct frame) frames; // those past `depth` keep their memory
  size_t depth;
  natural spare;
} reckoner;

// The ledger must outlive it, and it must not move. After an error it can only be freed. Ticks.
void pl_reckoner_open(context *ctx, reckoner *x, const ledger *l, policy how);
void pl_reckoner_free(reckoner *x);

// Begins a count. Ticks.
void pl_reckon(reckoner *x, const ref_array *assumed);
// Goes on for about that much work. True once it has set `count`, and is at rest. Ticks.
bool pl_reckon_further(reckoner *x, uint64_t work, natural *count);
// Gives up the count, if there is one, and keeps no more than that much of its cache.
void pl_reckoner_rest(reckoner *x, size_t cache_bytes);

#endif
