// The resource profile of the timetable: the sum of the tasks' compulsory parts, in one direction
// of time. A part is added or removed in place.
#ifndef PLSAT_CONSTRAINTS_CUMULATIVE_PROFILE_H
#define PLSAT_CONSTRAINTS_CUMULATIVE_PROFILE_H

#include "base/sort.h"

// A segment lasts until the next one starts, and the same tasks run all through it.
typedef struct {
  int64_t from, load;
  size_t ends; // This counts the parts that begin or end at `from`.
} segment;

// A task has no compulsory part if `demand` is 0.
typedef struct {
  int64_t from, to, demand;
} compulsory_part;

// The first segment starts before any task. The last has no load and no end.
typedef struct {
  compulsory_part *parts; // by task
  keyed *starts;          // These are the parts in order of `from`. The values are their tasks.
  segment *segments;
  size_t start_count, segment_count;
} resource_profile;

static inline size_t pl_profile_bytes(size_t tasks) {
  return tasks * (sizeof(compulsory_part) + sizeof(keyed)) + (2 * tasks + 1) * sizeof(segment);
}
// Makes an empty profile in that many zeroed bytes.
resource_profile pl_empty_profile(void *memory, size_t tasks);
// Replaces the task's part, and returns the work that took.
size_t pl_set_part(resource_profile *p, size_t task_index, compulsory_part part);

// Returns the segment in which the time lies.
static inline segment *pl_segment_at(const resource_profile *p, int64_t time) {
  size_t low = 0;
  for (size_t left = p->segment_count; left > 1; left -= left / 2)
    low += p->segments[low + left / 2].from <= time ? left / 2 : 0;
  return p->segments + low;
}

#endif
