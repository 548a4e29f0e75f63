// The constraints that make the view of a sum or an operator its value.
#ifndef PLSAT_PROPAGATE_DEFINITIONS_H
#define PLSAT_PROPAGATE_DEFINITIONS_H

#include "propagate/terms.h"

// Ticks.
void pl_define(translator *t, ref number);

#endif
