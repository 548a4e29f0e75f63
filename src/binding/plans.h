// The option `search`.
#ifndef PLSAT_BINDING_PLANS_H
#define PLSAT_BINDING_PLANS_H

#include "binding/state.h"
#include "formula/plan.h"

// The option's value is on top. Some userdata must own `out`.
void pl_read_plan(lua_State *L, int argument, plan *out);

#endif
