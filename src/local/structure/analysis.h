// Finding the structure of a formulation. steps.h lists the steps.
#ifndef PLSAT_LOCAL_STRUCTURE_ANALYSIS_H
#define PLSAT_LOCAL_STRUCTURE_ANALYSIS_H

#include "local/structure/structure.h"

// The formulation's hard formulas must be conjuncts. Without `derives`, every variable that is not
// in a group or a tour is a decision. It ticks, and the structure must be freed even if it fails.
void pl_analyse(structure *s, context *ctx, const formulation *given, bool derives);

#endif
