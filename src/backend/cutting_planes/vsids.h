// VSIDS branching: the variables of recent conflicts are decided first.
#ifndef PLSAT_BACKEND_CUTTING_PLANES_VSIDS_H
#define PLSAT_BACKEND_CUTTING_PLANES_VSIDS_H

#include "backend/cutting_planes/state.h"

// Inserts the variable if it is not in the heap.
void pl_vsids_insert(pb_solver *s, uint32_t v);
// A variable is bumped at most once for each conflict.
void pl_vsids_bump(pb_solver *s, uint32_t v);
void pl_vsids_decay(pb_solver *s);
// Returns the most active unassigned variable, or 0.
uint32_t pl_vsids_pick(pb_solver *s);

#endif
