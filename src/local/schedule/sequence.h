// The tasks on a machine that has set-up times, in order of time, for the serial schedule.
#ifndef PLSAT_LOCAL_SCHEDULE_SEQUENCE_H
#define PLSAT_LOCAL_SCHEDULE_SEQUENCE_H

#include "base/square_matrix.h"

typedef struct {
  int64_t start, end;
  uint32_t kind, activity; // The kind is a row of the matrix.
} sequenced_task;

typedef struct {
  sequenced_task *tasks; // There is room for all of them.
  uint32_t size;
  bool is_backward; // The times are negated, so the matrix is read transposed.
  square_matrix setups;
} task_sequence;

// This is `pl_earliest_fit` of profile.h, with room for the set-ups before and after the task.
int64_t pl_earliest_gap(const task_sequence *q, sequenced_task wanted, int64_t latest,
                        uint32_t *blocker, uint64_t *steps);
// Returns the change in the total time by which tasks start too early after their predecessors.
double pl_add_to_sequence(task_sequence *q, sequenced_task added, uint64_t *steps);

#endif
