// The userdata that scripts hold.
//
// A Lua error may come from almost any call, and a finalizer may run in one. So C memory belongs to
// a handle before such a call is made, and a function borrows the object that it works on: even a
// handle that is on the stack may be finalized, if another finalizer has brought it back.
#ifndef PLSAT_BINDING_HANDLES_H
#define PLSAT_BINDING_HANDLES_H

#include "binding/state.h"

// Pushes a zeroed userdata.
void *pl_new_handle(lua_State *L, type t, size_t size, int user_values);
// Null if the value is of another type.
void *pl_test_handle(lua_State *L, int index, type t);

// The handle of an object (base/object.h) starts with a pointer to it, which is null once the
// handle has been finalized.

// Pushes a handle with a share of its own. Someone else must have a share meanwhile.
void pl_push_object(lua_State *L, type t, void *self, int user_values);
// Gives up its share, if it still has it.
void pl_close_handle(void **handle);
// The `__gc` of all such handles.
int pl_finalize_object(lua_State *L, context *ctx);

// Keeps the object alive until the function returns, borrows another, or runs a callback.
void *pl_borrow(lua_State *L, void *self);
void pl_return_borrowed(lua_State *L, state *st);

#endif
