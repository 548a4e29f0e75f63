// A weighted random order of preferred decisions: the value to try for each item, and when.
#ifndef PLSAT_QUERY_RANDOM_ORDER_H
#define PLSAT_QUERY_RANDOM_ORDER_H

#include "query/preferences.h"

// The weight multiplies the odds that the formula is tried as true.
typedef struct {
  ref of;        // pinned
  double weight; // from 0 to infinity
} odds;

typedef ARRAY(odds) odds_array;

// The caller sets `random` and zeroes the rest.
typedef struct {
  uint64_t random;
  preference_array scattered; // pinned, in random order
  preference_array local;     // the same, roughly in the order of their variables' creation
} random_order;

// Appends the preference to both orders.
void pl_add_preference(context *ctx, random_order *l, preference w);
// Appends preferences for the formulas and variables in `over`, for the variables of its other
// integers, and for the formulas that have weights. It may pause.
void pl_draw_order(context *ctx, random_order *l, const ref_array *over, const odds_array *weights);
void pl_random_order_free(context *ctx, random_order *l);

#endif
