// The tasks that have changed since a propagator last ran, and those that the changes can reach.
// Each task is filed under the window that it had at level 0, so where windows are narrow a run
// costs only as much as the part of the schedule that has changed.
#ifndef PLSAT_CONSTRAINTS_SCHEDULING_CHANGES_H
#define PLSAT_CONSTRAINTS_SCHEDULING_CHANGES_H

#include "constraints/scheduling/bounds.h"

typedef struct {
  const task_view *tasks;
  size_t count;
  keyed *by_start; // The keys are the earliest starts, and the values are the tasks.
  int64_t *reach;  // This is the latest end of any task up to that position.
  uint32_t *changed;
  size_t changed_count;
  uint8_t *is_changed;
  uint64_t signature; // It is trailed, and is 0 until the first run.
} task_changes;

// These are positions in `by_start`.
typedef struct {
  size_t first, end;
} task_run;

// It needs this many zeroed bytes for each task, aligned for a `keyed`.
enum { CHANGES_BYTES_PER_TASK = sizeof(keyed) + sizeof(int64_t) + sizeof(uint32_t) + 1 };
task_changes pl_track_changes(void *memory, const task_view *tasks, size_t count);

static inline void pl_note_change(task_changes *c, uint32_t task_index) {
  if (!c->is_changed[task_index]) c->changed[c->changed_count++] = task_index;
  c->is_changed[task_index] = true;
}
static inline void pl_forget_changes(task_changes *c) {
  while (c->changed_count) c->is_changed[c->changed[--c->changed_count]] = false;
}

// Call it first in each run. It returns whether the run must look at every task. That is so at the
// first run, when `signature` (such as a capacity) is new, and when no task has changed, since the
// theory then asks for a full check. The signature must not be 0.
bool pl_must_run_whole(theory *t, task_changes *c, uint64_t signature);
// Returns a run that has every task whose window meets the time from `from` up to `to`.
task_run pl_tasks_meeting(const task_changes *c, int64_t from, int64_t to);
// Begins a run of a propagator that reasons about sets of tasks, and forgets the changes. It
// returns the tasks that meet a changed one, or that meet one of those. Among few tasks, it returns
// them all.
task_run pl_take_affected(theory *t, task_changes *c, uint64_t signature);

#endif
