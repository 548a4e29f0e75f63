// Global constraints as rules for their propagators, with those parts of their lowerings that the
// search does better for.
#ifndef PLSAT_MODEL_TRANSLATE_GLOBALS_H
#define PLSAT_MODEL_TRANSLATE_GLOBALS_H

#include "model/translate/translation.h"

// For a NODE_GLOBAL that is not negated. False if it is left to be lowered. Ticks.
bool pl_take_global(translator *t, obligation o);

#endif
