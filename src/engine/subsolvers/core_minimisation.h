// Making a core smaller.
#ifndef PLSAT_ENGINE_SUBSOLVERS_CORE_MINIMISATION_H
#define PLSAT_ENGINE_SUBSOLVERS_CORE_MINIMISATION_H

#include "engine/oracle.h"

// Goes on for about `work`. It tries to drop the last literals first.
void pl_minimise_core(oracle *o, lit_array *core, uint64_t work);

#endif
