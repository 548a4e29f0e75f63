// `cumulative`: the demands of the tasks that run at any one time add up to no more than the
// capacity, which must not be negative.
#ifndef PLSAT_CONSTRAINTS_CUMULATIVE_CUMULATIVE_H
#define PLSAT_CONSTRAINTS_CUMULATIVE_CUMULATIVE_H

#include "constraints/scheduling/tasks.h"

ref pl_cumulative(context *ctx, const given_task *tasks, size_t count, integer capacity);

// The operands of both propagators are tasks and then the capacity.
extern const struct propagator_kind pl_timetable, pl_energy;
// Posts both, and frees the operands. Ticks.
void pl_post_cumulative(translator *t, operand_array *tasks, integer capacity, lit guard,
                        bool is_redundant);

#endif
