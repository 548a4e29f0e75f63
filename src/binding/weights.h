// Converts weights and costs from and to Lua.
#ifndef PLSAT_BINDING_WEIGHTS_H
#define PLSAT_BINDING_WEIGHTS_H

#include "binding/values.h"
#include "encode/weights.h"

// Appends the value on top of the stack, or raises an error. A float is the shortest decimal that
// reads back as it. A weight that has too many digits for a float is a string.
void pl_read_weight(lua_State *L, place from, weight_list *out);
// Reads the same, but any number is accepted, and is rounded to nine places. A handle owns `out`.
void pl_read_target(lua_State *L, place from, decimal *out);
// Pushes a weight in a form that `pl_read_weight` reads back exactly.
void pl_push_weight(lua_State *L, const weight_list *list, size_t i);
// These push a float if there are decimal places, and otherwise an integer as in int64.h.
void pl_push_cost(lua_State *L, const bigint *cost, unsigned places);
void pl_push_bound(lua_State *L, wide bound, unsigned places);

#endif
