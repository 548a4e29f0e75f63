// The decisions of local search, and its tours.
#ifndef PLSAT_LOCAL_DECISION_H
#define PLSAT_LOCAL_DECISION_H

#include "base/numbers.h"
#include "local/invariants.h"

typedef enum {
  DECISION_VALUE,     // A move assigns its source. It is a variable, or a group of Booleans.
  DECISION_SUCCESSOR, // It is the successor, from 1, of node `place` of the tour `owner`.
  DECISION_START,     // It is the coordinate on axis `place` of the activity `owner`, from 1.
  DECISION_VISIT,     // It is the begin of visit `place` of the fleet `owner`, and its whole plan.
  DECISION_KINDS,
} decision_kind;

typedef struct {
  uint32_t source;
  uint8_t kind;
  // The value of a group is the number of its true member, or 0. A move may set an exact group to 0
  // for a while, although that is not in its domain.
  bool is_group;
  uint32_t owner, place; // For a value, `owner` is its variable or its group in the structure.
  int64_t least, most;
  const int64_t *values; // If the domain has holes, these are its values in order...
  uint64_t count;        // ...and this is the size of the domain in any case.
  uint64_t changed_in;   // This is the number of the last compound move that changed it.
  uint64_t forced_in;    // This is the number of the last move of focused search that did.
} decision;

static inline int64_t pl_nth_value(const decision *d, uint64_t n) {
  assert(n < d->count);
  return d->values ? d->values[n] : d->least + (int64_t)n;
}

// Returns how many values of the domain are less than `value`.
static inline uint64_t pl_values_below(const decision *d, int64_t value) {
  if (!d->values) return (uint64_t)(MIN(MAX(value, d->least), d->most + 1) - d->least);
  uint64_t low = 0;
  for (uint64_t high = d->count; low < high;) {
    const uint64_t middle = low + (high - low) / 2;
    if (d->values[middle] < value)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

// Returns the least value of the domain that is at least `value`, or else its greatest.
static inline int64_t pl_nearest_value(const decision *d, int64_t value) {
  const uint64_t below = pl_values_below(d, value);
  return pl_nth_value(d, MIN(below, d->count - 1));
}

static inline bool pl_can_take(const decision *d, int64_t value) {
  return d->count && pl_nearest_value(d, value) == value;
}

// Between moves, the successors form one cycle. A node that is not on it is its own successor.
typedef struct {
  uint32_t size;
  bool is_partial;
  uint32_t first_decision;
  // These are the first of two runs of sources. A predecessor counts from 1, and is 0 for a node
  // that is not on the cycle.
  uint32_t successors, predecessors;
  // A *depot* is a node at which the linked quantities start again, so a route runs between two.
  uint8_t *is_depot;
  index_array depots;
  uint32_t *neighbours; // For each node, these are the other nodes that are cheapest to go to...
  uint32_t *degrees;    // ...and this is how many it has.
} tour;

#endif
