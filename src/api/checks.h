// What the functions of plsat.h share.
#ifndef PLSAT_API_CHECKS_H
#define PLSAT_API_CHECKS_H

#include "formula/graph.h"

// Each function starts with this. It is the one point at which the graph may be collected.
void pl_api_enter(context *ctx);
// Fails unless the caller owns each of the formulas.
bool pl_api_check(context *ctx, const plsat_formula *formulas, size_t count);

#endif
