// Finding soft clauses that may as well be hard.
#ifndef PLSAT_OPTIMISE_PRESOLVE_DOMINANCE_H
#define PLSAT_OPTIMISE_PRESOLVE_DOMINANCE_H

#include "backend/backend.h"
#include "encode/instance.h"

// The weight from which soft clauses hold in every optimum, or UINT64_MAX.
uint64_t pl_dominant_weight(context *ctx, const instance *p, const solver_choice *choice);

#endif
