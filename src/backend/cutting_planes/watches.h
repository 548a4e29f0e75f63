// Propagation by watched terms (Devriendt, "Watched propagation of 0-1 integer linear constraints",
// 2020). The invariant is that a row's slack is at least its largest weight, or else the row
// watches all terms that are not false.
#ifndef PLSAT_BACKEND_CUTTING_PLANES_WATCHES_H
#define PLSAT_BACKEND_CUTTING_PLANES_WATCHES_H

#include "backend/cutting_planes/state.h"

void pl_pb_assign(pb_solver *s, lit l, pb_constraint *reason);
// Undoes the last assignment, and closes its level if it was the decision.
void pl_pb_undo(pb_solver *s);
void pl_pb_backtrack(pb_solver *s, size_t level);

// Watches the constraint and assigns what it implies. It must not be violated or imply anything at
// a lower level, and the whole trail must have been propagated.
void pl_pb_attach(pb_solver *s, pb_constraint *p);
// At level 0: frees the constraints that have been dropped.
void pl_pb_sweep(pb_solver *s);

// Returns a violated constraint, or null if there is none or the solver must stop. It may pause.
pb_constraint *pl_pb_propagate(pb_solver *s);

#endif
