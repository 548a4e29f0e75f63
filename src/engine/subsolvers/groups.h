// Cores that are found without search.
#ifndef PLSAT_ENGINE_SUBSOLVERS_GROUPS_H
#define PLSAT_ENGINE_SUBSOLVERS_GROUPS_H

#include "engine/oracle.h"

// Finds groups of soft literals of which at most one can hold. For each it takes the same weight
// off every member in `o->soft`, and tells `found`. A literal that cannot hold is a group without a
// survivor.
typedef void group_handler(void *owner, const lit *members, size_t count, uint64_t weight,
                           bool survivor);
void pl_find_groups(oracle *o, group_handler *found, void *owner);

#endif
