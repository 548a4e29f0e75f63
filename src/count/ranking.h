// The order in which a count decides its variables.
#ifndef PLSAT_COUNT_RANKING_H
#define PLSAT_COUNT_RANKING_H

#include "count/assignment.h"

// Appends each variable that is open, once. Ticks.
void pl_rank_variables(const assignment *a, index_array *ranked);

#endif
