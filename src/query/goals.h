// The options `gap`, `target` and `stall`, which end a search for an optimum early. The job tests
// them whenever a search reports its bounds (base/task.h).
#ifndef PLSAT_QUERY_GOALS_H
#define PLSAT_QUERY_GOALS_H

#include "base/task.h"
#include "encode/weights.h"

// A zeroed one asks for the optimum.
typedef struct {
  search_goals goals; // Its `target` and `maximize` are set when the search starts.
  decimal target;
} goal_options;

static inline bool pl_has_goals(const goal_options *o) {
  return o->goals.has_gap || o->goals.has_target || o->goals.has_stall;
}

// Gives the goals to the running job, for values that are multiplied by ten to `places`.
void pl_apply_goals(context *ctx, goal_options *o, bool maximize, unsigned places);
// Reports a best value and a bound of any size, in those units. It may pause.
void pl_report_big_bounds(context *ctx, const goal_options *o, const bigint *value,
                          const bigint *bound, bool improved);

#endif
