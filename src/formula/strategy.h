// A search strategy says which integers to branch on, in what order, and which values to try first.
// It never changes the set of solutions.
#ifndef PLSAT_FORMULA_STRATEGY_H
#define PLSAT_FORMULA_STRATEGY_H

#include "formula/number.h"

// The variable selection of a stage.
typedef enum {
  PICK_FIRST,
  PICK_NARROWEST, // by the values that it has left
  PICK_WIDEST,
  PICK_LOWEST,  // by its least value
  PICK_HIGHEST, // by its greatest
  PICK_BUSIEST, // by its activity divided by its domain size
  PICK_RANDOM,
  PICKS
} item_order;

typedef enum {
  TRY_MIN,
  TRY_MAX,
  TRY_LOWER_HALF,
  TRY_UPPER_HALF,
  TRY_MIDDLE, // the value nearest to the mean of its bounds, and the lower of two
  TRY_RANDOM,
  TRY_MEDIAN, // the middle one of the values that it has left, and the lower of two
  TRIES
} value_order;

// The names of both kinds of order end with null.
extern const char *const pl_pick_names[PICKS + 1], *const pl_try_names[TRIES + 1];

// A stage starts once all the items of the earlier stages are fixed.
typedef struct {
  uint32_t end; // of its items, which follow those of the stage before
  item_order pick;
  value_order first_try;
} stage;

typedef ARRAY(stage) stage_array;

// A zeroed strategy is empty.
typedef struct {
  stage_array stages;
  ARRAY(integer) items; // pinned
  bool is_strict;       // If not, the strategy alternates with the solver's own decisions.
} strategy;

void pl_strategy_add_item(context *ctx, strategy *p, integer item);
strategy pl_strategy_copy(context *ctx, const strategy *p);
void pl_strategy_free(context *ctx, strategy *p);
bool pl_same_strategy(const strategy *a, const strategy *b);

#endif
