// The members of the portfolio. Each is the body of a task and is given the portfolio. It returns
// when that is decided, or when it has nothing more to give.
//
// Any tick may let the others run, so the bounds and the best solution can change there; after a
// tick that fails the portfolio may be decided, and a strategy must only clean up.
#ifndef PLSAT_ENGINE_SUBSOLVERS_STRATEGIES_H
#define PLSAT_ENGINE_SUBSOLVERS_STRATEGIES_H

#include "engine/portfolio.h"

void pl_find_cores(void *argument);
void pl_search_locally(void *argument);
void pl_find_clique(void *argument);
void pl_nest_dolls(void *argument);
void pl_branch_and_cut(void *argument);
void pl_improve(void *argument);
void pl_search_vicinities(void *argument);
void pl_recover_quantities(void *argument);
void pl_descend(void *argument);
void pl_follow_relaxation(void *argument);
void pl_search_neighbourhoods(void *argument);
void pl_search_circuits(void *argument);

#endif
