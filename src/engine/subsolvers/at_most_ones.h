// Cores that are found without search.
#ifndef PLSAT_ENGINE_SUBSOLVERS_AT_MOST_ONES_H
#define PLSAT_ENGINE_SUBSOLVERS_AT_MOST_ONES_H

#include "engine/oracle.h"

// Finds groups of soft literals of which at most one can hold. For each, it subtracts the same
// weight from every member in `o->soft`, and calls `found`. A literal that cannot hold is reported
// as a group with `survivor` false.
typedef void group_handler(void *owner, const lit *members, size_t count, uint64_t weight,
                           bool survivor);
void pl_find_at_most_ones(oracle *o, group_handler *found, void *owner);

#endif
