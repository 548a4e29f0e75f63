// Wishes: values that a search tries first, in order, and gives up only where it must. They never
// change what is true. Hints and samples are both made of them.
#ifndef PLSAT_QUERY_PREFERENCES_H
#define PLSAT_QUERY_PREFERENCES_H

#include "query/session.h"

typedef struct {
  ref of;         // a formula that is to hold, or an integer variable that is not negated
  bool is_random; // for a variable: any value will do, and `level` is only the first draw
  uint64_t level; // for a variable: the value to have, or else to be near
} wish;

typedef ARRAY(wish) wish_array;

// What one search makes of them. Zeroed, it has none.
typedef struct {
  steering steering;
  leader leader;
  const wish_array *preferences; // their owner pins them
  bool is_ordered;               // or else the solver takes the variables in its own order
  uint64_t random;
  // The rest is private.
  const backend *backend;
  ref_array needed;
  ARRAY(struct wish_step) steps;
  ARRAY(struct wish_mark) marks;
} wishing;

// Solves under `assumed`, and gives up after `conflicts`. Ticks.
answer pl_solve_wishing(session *s, wishing *how, const ref_array *assumed, uint64_t conflicts);
void pl_wishing_free(context *ctx, wishing *how);

// The conflicts for a first turn of wishing in order. Call it with the session loaded.
uint64_t pl_first_turn(const session *s);

#endif
