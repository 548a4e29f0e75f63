// Cheap preprocessing, which leaves independent parts to solve.
#ifndef PLSAT_OPTIMISE_PRESOLVE_SIMPLIFY_H
#define PLSAT_OPTIMISE_PRESOLVE_SIMPLIFY_H

#include "backend/backend.h"
#include "optimise/presolve/split.h"

// The best solutions of the parts, with `values`, make a best solution of `p`. Ticks.
void pl_simplify(context *ctx, const instance *p, const solver_choice *choice, simplified *out);
void pl_simplified_free(context *ctx, simplified *s);

#endif
