// A plan, in the terms of a program.
#ifndef PLSAT_PROPAGATE_PLANS_H
#define PLSAT_PROPAGATE_PLANS_H

#include "propagate/translation.h"

// After the formulas that it is for, as it uses the literals that they have. It does nothing the
// second time. Ticks.
//
// If none is given, a model with tasks gets one: to start whichever can start first. On a large
// schedule that finds a fair model long before the solver has ordered every pair.
void pl_translate_plan(translator *t, const plan *given);

#endif
