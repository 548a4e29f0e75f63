// The constraints that make the view of a sum or an operator its value.
#ifndef PLSAT_MODEL_TRANSLATE_DEFINITIONS_H
#define PLSAT_MODEL_TRANSLATE_DEFINITIONS_H

#include "model/translate/terms.h"

// Ticks.
void pl_define(translator *t, ref number);

#endif
