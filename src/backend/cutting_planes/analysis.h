// Conflict analysis by cutting planes.
#ifndef PLSAT_BACKEND_CUTTING_PLANES_ANALYSIS_H
#define PLSAT_BACKEND_CUTTING_PLANES_ANALYSIS_H

#include "backend/cutting_planes/state.h"

// Learns a constraint that propagates at a lower level, backjumps there and attaches it; or sets
// `is_refuted`. It may pause.
void pl_pb_learn(pb_solver *s, pb_constraint *violated);

#endif
