// A static branching order from a tree decomposition.
#ifndef PLSAT_COUNT_RANKING_H
#define PLSAT_COUNT_RANKING_H

#include "count/assignment.h"

// Appends each unassigned variable once. It may pause.
void pl_rank_variables(const assignment *a, index_array *ranked);

#endif
