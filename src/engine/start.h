// A solution that is known before the search, and which the strategies are to start from.
#ifndef PLSAT_ENGINE_START_H
#define PLSAT_ENGINE_START_H

#include "engine/portfolio.h"

// Zeroed, there is none.
typedef struct {
  model *model;
  wide cost;
  const encoder *encoder; // which has made the instance
} known_start;

// Has a solver find the helpers' values, and offers the portfolio the result. `literals` is from
// `pl_literals_in`. `origin` is as in split.h, or null for the whole instance. Ticks.
void pl_offer_start(portfolio *c, const known_start *start, const lit *literals,
                    const index_array *origin);

#endif
