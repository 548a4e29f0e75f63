// The order of decisions: the variables of recent conflicts first.
#ifndef PLSAT_BACKEND_CUTTING_PLANES_ACTIVITY_H
#define PLSAT_BACKEND_CUTTING_PLANES_ACTIVITY_H

#include "backend/cutting_planes/state.h"

// Makes it a candidate, if it is not one. The heap must have room for every variable.
void pl_activity_enlist(planes *s, uint32_t v);
// At most once for each conflict.
void pl_activity_bump(planes *s, uint32_t v);
void pl_activity_decay(planes *s);
// The most active variable that has no value, or 0.
uint32_t pl_activity_pick(planes *s);

#endif
