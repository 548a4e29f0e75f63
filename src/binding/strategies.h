// The option `search`.
#ifndef PLSAT_BINDING_STRATEGIES_H
#define PLSAT_BINDING_STRATEGIES_H

#include "binding/state.h"
#include "formula/strategy.h"

// The option's value must be on top. A userdata must own `out`, in case an error is raised.
void pl_read_strategy(lua_State *L, int argument, strategy *out);

#endif
