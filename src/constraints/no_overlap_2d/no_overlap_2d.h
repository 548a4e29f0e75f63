// `no_overlap_2d`: no two boxes that are present share any area.
#ifndef PLSAT_CONSTRAINTS_NO_OVERLAP_2D_NO_OVERLAP_2D_H
#define PLSAT_CONSTRAINTS_NO_OVERLAP_2D_NO_OVERLAP_2D_H

#include "constraints/scheduling/tasks.h"

ref pl_no_overlap_2d(context *ctx, const given_task *boxes, size_t count);

// Its operands are the boxes as tasks on the first axis, and then on the second.
extern const struct propagator_kind pl_separation;

#endif
