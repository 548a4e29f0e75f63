// Lets a C function yield, or call Lua code that may. Lua 5.3 and later have continuations for
// that. On an older Lua the function saves its stack and returns to a trampoline (pausing.lua),
// which makes the call and then enters the continuation.
#ifndef PLSAT_BINDING_PAUSING_H
#define PLSAT_BINDING_PAUSING_H

#include "binding/state.h"

// Loads the trampoline, if this Lua needs it and the state has none yet.
int pl_open_pausing(lua_State *L);
// Replaces the C closure on top with a function that may use the functions below.
void pl_allow_pauses(lua_State *L);

// Without continuations this can be slow, and may wrongly return true. A yield that then proves
// impossible is skipped, except in Lua 5.1, where it is an error.
bool pl_can_yield(lua_State *L);

// With this status, the running function must return everything on its stack.
enum { CALL_IS_DEFERRED = -1 };

// This is lua_pcallk for a thread that can yield. It may return that status.
int pl_pcallk(lua_State *L, int arguments, int results, lua_KContext mark, lua_KFunction go_on);
// This is lua_yieldk with no values. The continuation may receive the error of a hook.
int pl_yieldk(lua_State *L, lua_KContext mark, lua_KFunction go_on);

// The clock of the option `yield_every`. It belongs to the coroutine and not to a call, so that a
// loop of short calls yields as often as one long call does.
//
// Lua does not say when a coroutine was last resumed. So the clock knows only of the module's own
// yields, and the first call after a yield of the script's may yield early.

// Returns when the running coroutine last came back from a yield, by `pl_now`. The first call
// starts the clock.
double pl_running_since(lua_State *L);
// Call this as the running coroutine comes back from a yield. Returns the time.
double pl_restart_yield_clock(lua_State *L);

#endif
