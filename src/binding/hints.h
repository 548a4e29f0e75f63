// The options `hint` and `weights`.
#ifndef PLSAT_BINDING_HINTS_H
#define PLSAT_BINDING_HINTS_H

#include "binding/values.h"
#include "query/hint.h"
#include "query/random_order.h"

// Each reads the value on top of the stack into `out`, which a handle must own.
void pl_read_hint(lua_State *L, place from, hint *out);
void pl_read_weights(lua_State *L, place from, odds_array *out);

#endif
