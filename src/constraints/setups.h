// `no_overlap` with sequence-dependent set-up times. Between a task and the next one that is
// present, at least the entry for their two kinds passes. A task that takes no time is left out.
#ifndef PLSAT_CONSTRAINTS_SETUPS_H
#define PLSAT_CONSTRAINTS_SETUPS_H

#include "constraints/scheduling/tasks.h"

// `times` is a node of matrices.h, and the kinds are its rows, from 1. The constraint is false if a
// task that is present has any other kind.
ref pl_no_overlap_with_setups(context *ctx, const given_task *tasks, size_t count, integer times);

#endif
