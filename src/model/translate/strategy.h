// A plan, in the terms of a program.
#ifndef PLSAT_MODEL_TRANSLATE_STRATEGY_H
#define PLSAT_MODEL_TRANSLATE_STRATEGY_H

#include "model/translate/translation.h"

// After the formulas that it is for, as it uses the literals that they have. It does nothing the
// second time. Ticks.
//
// If none is given, it makes up a greedy one: to start whichever task can start first, or else to
// take the cheapest item that an element of the objective has left. On a large schedule or tour,
// that finds a fair model long before the solver's own decisions would.
void pl_translate_strategy(translator *t, const strategy *given);

#endif
