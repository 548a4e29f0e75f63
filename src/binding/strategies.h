// The option `search`.
#ifndef PLSAT_BINDING_STRATEGIES_H
#define PLSAT_BINDING_STRATEGIES_H

#include "binding/state.h"
#include "formula/strategy.h"

// The option's value is on top. Some userdata must own `out`.
void pl_read_strategy(lua_State *L, int argument, strategy *out);

#endif
