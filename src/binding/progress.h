// The table that `on_progress` is given.
#ifndef PLSAT_BINDING_PROGRESS_H
#define PLSAT_BINDING_PROGRESS_H

#include "base/job.h"
#include "binding/state.h"

// The `earlier` arguments are the totals of a listing's previous steps.
void pl_push_progress(lua_State *L, const job *j, double earlier_seconds,
                      uint64_t earlier_conflicts);

#endif
