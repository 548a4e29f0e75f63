// Large neighbourhood search (Shaw, 1998): keeps most of the best model, and searches the rest for
// a few conflicts. Each kind of neighbourhood grows while it is searched to the end, and shrinks
// while it is not.
#ifndef PLSAT_ENGINE_SUBSOLVERS_NEIGHBOURHOODS_H
#define PLSAT_ENGINE_SUBSOLVERS_NEIGHBOURHOODS_H

#include "engine/subsolvers/pursuit.h"

typedef enum {
  FREE_AT_RANDOM,
  FREE_A_RUN, // of variables that were made one after another, as those of a row or a day are
  // These keep no integer's value, but only which conditions hold between those that are not free:
  // in a schedule, the order of the tasks.
  REORDER_AT_RANDOM,
  REORDER_BY_VALUE, // frees those whose values are nearest to each other
  NEIGHBOURHOODS
} neighbourhood;

// Zeroed, it is ready.
typedef struct {
  double kept[NEIGHBOURHOODS]; // the logarithm of the odds that a variable is kept
  uint64_t random, tried;
  byte_array is_free; // by variable of the program
  bound_array bounds;
} explorer;

// After `pl_catch_up`, and there must be a best model. Gives whether it found a better one. Ticks.
bool pl_explore(explorer *e, pursuit *p);
void pl_explorer_free(context *ctx, explorer *e);

#endif
