// A plan, in the terms of a program.
#ifndef PLSAT_PROPAGATE_PLANS_H
#define PLSAT_PROPAGATE_PLANS_H

#include "propagate/translation.h"

// After the formulas that it is for, as it uses the literals that they have. It does nothing the
// second time. Ticks.
void pl_translate_plan(translator *t, const plan *given);

#endif
