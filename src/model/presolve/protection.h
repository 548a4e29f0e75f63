// Finds the Boolean variables that an instance's program relies on. Presolve sees only the clauses
// and rows, so it must leave these alone.
#ifndef PLSAT_MODEL_PRESOLVE_PROTECTION_H
#define PLSAT_MODEL_PRESOLVE_PROTECTION_H

#include "encode/instance.h"

typedef enum {
  PROTECTION_NONE,
  PROTECTION_KEPT,   // The LP or LNS works on it, so it may be fixed but not removed.
  PROTECTION_FROZEN, // A constraint or a cost has it, so it is fixed only if all solutions agree.
} protection;

// Returns one for each variable, which the caller frees, or null after an error. It ticks.
uint8_t *pl_find_protections(context *ctx, const instance *p);

#endif
