// Weights and costs on their way from and to Lua.
#ifndef PLSAT_BINDING_WEIGHTS_H
#define PLSAT_BINDING_WEIGHTS_H

#include "binding/values.h"
#include "encode/weights.h"

// Appends the value on top of the stack, or raises an error. A float is the shortest decimal that
// reads back as it. A weight that has too many digits for a float is a string.
void pl_read_weight(lua_State *L, place from, weight_list *out);
// As that reads it.
void pl_push_weight(lua_State *L, const weight_list *list, size_t i);
// A float if it has places, and otherwise a whole number as in wholes.h.
void pl_push_cost(lua_State *L, const bigint *cost, unsigned places);
void pl_push_bound(lua_State *L, wide bound, unsigned places);

#endif
