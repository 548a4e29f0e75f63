// `no_overlap`: no two tasks that are present run at the same time.
#ifndef PLSAT_CONSTRAINTS_NO_OVERLAP_H
#define PLSAT_CONSTRAINTS_NO_OVERLAP_H

#include "constraints/scheduling/tasks.h"

ref pl_no_overlap(context *ctx, const given_task *tasks, size_t count);

// Its operands are tasks whose demand is 1. Other constraints post it for tasks that are disjoint.
extern const struct propagator_kind pl_disjunctive;
// Posts it on the tasks of a node. It ticks.
void pl_post_disjunctive(translator *t, const node *n, lit guard, bool is_redundant);

#endif
