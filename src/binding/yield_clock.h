// The clock of the option `yield_every`. It belongs to the coroutine and not to a call, so that a
// loop of short calls yields as often as one long call does.
//
// Lua does not say when a coroutine was last resumed. So the clock knows only of the module's own
// yields, and the first call after a yield of the script's may yield early.
#ifndef PLSAT_BINDING_YIELD_CLOCK_H
#define PLSAT_BINDING_YIELD_CLOCK_H

#include "binding/state.h"

// Returns when the running coroutine last came back from a yield, by `pl_now`. The first call
// starts the clock.
double pl_running_since(lua_State *L);
// Call this as the running coroutine comes back from a yield. Returns the time.
double pl_restart_yield_clock(lua_State *L);

#endif
