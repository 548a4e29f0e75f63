// The load of one resource over time, for the serial schedule.
#ifndef PLSAT_LOCAL_SCHEDULE_PROFILE_H
#define PLSAT_LOCAL_SCHEDULE_PROFILE_H

#include <stdint.h>

// Gaps that so many later tasks have passed over are seldom of use. Looking at all of them would
// make a schedule take quadratic time.
enum { STEPS_LOOKED_BACK = 256 };

// A step lasts until the next one begins, and the two have different loads.
typedef struct {
  int64_t from, load;
  uint32_t freed_by; // This is an activity that ends where the step begins, or 0.
} load_step;

// The first step begins before any task, and the last has no load.
typedef struct {
  load_step *steps; // There is room for two for each task, and one more.
  uint32_t size;
  uint32_t finger; // This is near the step of the last task that was added.
  int64_t capacity;
} load_profile;

typedef struct {
  int64_t start, duration, demand;
} resource_use;

void pl_clear_profile(load_profile *p, int64_t capacity);
// Returns the earliest start, from that of `use` on, at which the task fits. If that is later, the
// activity that it waits for is left in `*blocker`. A task that can never fit is not delayed. While
// the result stays at most `latest`, the search may skip gaps that are far behind the last task.
int64_t pl_earliest_fit(const load_profile *p, resource_use use, int64_t latest, uint32_t *blocker,
                        uint64_t *steps);
// Returns the area by which the task overloads the resource.
double pl_add_load(load_profile *p, resource_use use, uint32_t activity, uint64_t *steps);

#endif
