// Bounds that chase each other. With a < b and b < a, each raises the other by one, for as many
// rounds as the domains are wide. So when a view keeps rising, the inequalities that raised it are
// followed back to itself and added up. That gives a conflict, or the end of the chase in one step.
//
// A chase that no such sum ends is cut short, and counted as a *crawl*. Its constraints are still
// tested on each model.
#ifndef PLSAT_PROPAGATE_CYCLES_H
#define PLSAT_PROPAGATE_CYCLES_H

#include "propagate/constraints.h"

// For a view's last change. False on a conflict.
bool pl_break_cycle(theory *t, uint32_t latest);

#endif
