// Propagation by watched terms (Devriendt, "Watched propagation of 0-1 integer linear constraints",
// 2020). A row's slack is at least its largest weight, or else it watches all terms that are not
// false.
#ifndef PLSAT_BACKEND_CUTTING_PLANES_WATCHES_H
#define PLSAT_BACKEND_CUTTING_PLANES_WATCHES_H

#include "backend/cutting_planes/state.h"

void pl_plane_assign(planes *s, lit l, plane *reason);
// Undoes the last assignment, and closes its level if it was the decision.
void pl_plane_undo(planes *s);
void pl_plane_retreat(planes *s, size_t level);

// For a constraint that is not violated, and implies nothing at a lower level. All of the trail
// must have been propagated. Assigns what it implies.
void pl_plane_attach(planes *s, plane *p);
// At level 0: frees the constraints that have been dropped.
void pl_plane_sweep(planes *s);

// Gives a violated constraint, or null. Ticks, and gives null if it must stop.
plane *pl_plane_propagate(planes *s);

#endif
