// How a C function yields, or calls Lua code that may. From Lua 5.3 on it has a continuation for
// that. Before, it puts its stack aside and returns to a Lua loop (pausing.lua), which makes the
// call and then enters the continuation.
#ifndef PLSAT_BINDING_PAUSING_H
#define PLSAT_BINDING_PAUSING_H

#include "binding/state.h"

// Makes the loop, if this Lua needs it and the state has none yet.
int pl_open_pausing(lua_State *L);
// Replaces the C closure on top with a function that may use what follows.
void pl_allow_pauses(lua_State *L);

// Without continuations it can be slow, and it errs towards yes. A yield that then proves
// impossible is passed over, but in 5.1 it is an error.
bool pl_can_yield(lua_State *L);

// A status: the running function must return all that is now on its stack.
enum { CALL_IS_PUT_OFF = -1 };

// lua_pcallk, for a thread that can yield. It may give that status.
int pl_pcallk(lua_State *L, int arguments, int results, lua_KContext mark, lua_KFunction go_on);
// lua_yieldk, of no values. The continuation may be given the error of a hook.
int pl_yieldk(lua_State *L, lua_KContext mark, lua_KFunction go_on);

#endif
