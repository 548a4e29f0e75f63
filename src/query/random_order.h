// Random wishes: which value each item tries, and in what order the items come.
#ifndef PLSAT_QUERY_RANDOM_ORDER_H
#define PLSAT_QUERY_RANDOM_ORDER_H

#include "query/preferences.h"

// Scales the odds that the formula is tried true.
typedef struct {
  ref of;        // pinned
  double weight; // from 0 to infinity
} odds;

typedef ARRAY(odds) odds_array;

// Set `random`, and zero the rest.
typedef struct {
  uint64_t random;
  wish_array scattered; // pinned, in random order
  wish_array local;     // the same, roughly in the order of their variables' creation
} lottery;

// Appends it to both orders.
void pl_add_wish(context *ctx, lottery *l, wish w);
// Appends wishes for the formulas and variables in `over`, for the variables of its other numbers,
// and for the formulas that have weights. Ticks.
void pl_draw(context *ctx, lottery *l, const ref_array *over, const odds_array *weights);
void pl_lottery_free(context *ctx, lottery *l);

#endif
