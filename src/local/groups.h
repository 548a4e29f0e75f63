// Building the groups of local search, whose members are tests for the values of one invariant.
#ifndef PLSAT_LOCAL_GROUPS_H
#define PLSAT_LOCAL_GROUPS_H

#include "local/compiler.h"

// Both tick.

// Makes the group a decision.
void pl_bind_group(compiler *c, uint32_t index);
// Compiles the guards, and derives each group that takes its cheapest option.
void pl_derive_groups(compiler *c);

#endif
