// Learning from a conflict, and finding the assumptions that are to blame for one.
#ifndef PLSAT_BACKEND_CUTTING_PLANES_ANALYSIS_H
#define PLSAT_BACKEND_CUTTING_PLANES_ANALYSIS_H

#include "backend/cutting_planes/state.h"

// Derives a constraint that implies something at a lower level, goes back there and attaches it; or
// finds that the solver is refuted. Ticks.
void pl_plane_learn(planes *s, plane *violated);
// Leaves in `core` an assumption that is false, and those that refute it.
void pl_plane_blame(planes *s, lit assumption);

#endif
