// Changing the activity list. Each change keeps the list in the order of the arcs, and is decoded
// by the next `pl_settle`.
#ifndef PLSAT_LOCAL_SCHEDULE_LIST_H
#define PLSAT_LOCAL_SCHEDULE_LIST_H

#include "local/schedule/schedule.h"

// Moves the activity to a position. Any predecessors or successors on the way move with it, and so
// does whatever those would otherwise overtake on a machine.
void pl_shift_activity(schedule *s, invariant_graph *g, uint32_t a, uint32_t position);
// Sorts the list by `times`, as far as the arcs allow. It may tick.
void pl_sort_list(schedule *s, invariant_graph *g);

// Defers each activity that would take a reservoir's level out of range. It may tick, and it
// enqueues nothing.
void pl_defer_by_levels(schedule *s, invariant_graph *g);
// One of these ends every move. The first keeps the list, sorted by the starts, and may tick.
void pl_accept_list(schedule *s, invariant_graph *g);
void pl_restore_list(schedule *s, invariant_graph *g);

#endif
