// Local search on a formulation, with no encoding.
#ifndef PLSAT_LOCAL_SEARCH_H
#define PLSAT_LOCAL_SEARCH_H

#include "local/incumbent.h"

// It runs in a task, and ends its turn after each better model that it leaves in `known`. It
// returns when the bounds meet, or when it can do nothing for this formulation.
void pl_search_locally(context *ctx, heuristic_problem problem);

#endif
