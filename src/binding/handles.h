// Handles are the userdata that scripts hold.
//
// Almost any Lua API call may raise an error or run a finalizer. So C memory must belong to a
// handle before such a call, and a function borrows the object that it works on: even a handle on
// the stack may be finalized, if another finalizer has resurrected it.
#ifndef PLSAT_BINDING_HANDLES_H
#define PLSAT_BINDING_HANDLES_H

#include "binding/state.h"

// Pushes a zeroed userdata.
void *pl_new_handle(lua_State *L, type t, size_t size, int user_values);
// Returns null if the value is of another type.
void *pl_test_handle(lua_State *L, int index, type t);

// The handle of an object (base/object.h) starts with a pointer to it, which is null once the
// handle has been finalized.

// Pushes a handle with a share of its own. The caller must keep the object alive meanwhile.
void pl_push_object(lua_State *L, type t, void *self, int user_values);
// Releases the handle's share, if it still has it.
void pl_close_handle(void **handle);
// The `__gc` of all such handles.
int pl_finalize_object(lua_State *L, context *ctx);

// Keeps the object alive until the function returns, borrows another, or runs a callback.
void *pl_borrow(lua_State *L, void *self);
void pl_return_borrowed(lua_State *L, state *st);

#endif
