// The level of a reservoir over time, for the serial schedule.
#ifndef PLSAT_LOCAL_SCHEDULE_LEVELS_H
#define PLSAT_LOCAL_SCHEDULE_LEVELS_H

#include <stdint.h>

typedef struct {
  int64_t from, level;
  uint32_t activity; // It has an event at this time.
} level_step;

// The first step has the level 0 and no event. Each other step has the events of one time.
typedef struct {
  level_step *steps; // There is room for one for each event, and one more.
  uint32_t size;
  int64_t least, most;
  int64_t planned; // While the list is put in order, this is the level after the events so far.
} level_profile;

void pl_clear_levels(level_profile *p, int64_t least, int64_t most);
// Returns the earliest time, from `time` on, from which the change keeps the level within its limit
// for good. If that is later, the activity that it waits for is left in `*blocker`. A change that
// can never fit is not delayed.
int64_t pl_earliest_change(const level_profile *p, int64_t time, int64_t change, uint32_t *blocker,
                           uint64_t *steps);
void pl_add_change(level_profile *p, int64_t time, int64_t change, uint32_t activity,
                   uint64_t *steps);
// Adds up how far the level is out of range after each time.
double pl_level_violation(const level_profile *p, uint64_t *steps);

#endif
