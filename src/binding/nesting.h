// Detects reentry: a finalizer has interrupted one of the module's functions and called another.
//
// Only Lua 5.4.4 and later report that a finalizer is running. For older ones the module records
// which thread is inside it. A Lua error can leave that record stale, so it is checked against the
// thread's stack.
#ifndef PLSAT_BINDING_NESTING_H
#define PLSAT_BINDING_NESTING_H

#include "binding/state.h"

void pl_note_entry(lua_State *L, nesting *n);
void pl_note_exit(lua_State *L, nesting *n);
bool pl_is_nested(lua_State *L, const nesting *n);

// The `__gc` of the state. Lua 5.1 may run it inside a function that another finalizer has called,
// and then the state is closed when that function exits.
int pl_finalize_state(lua_State *L);

// Call the first when a function starts or resumes, and the second before it returns, raises an
// error or runs Lua code.
static inline void pl_step_in(lua_State *L) {
  if (!KNOWS_FINALIZERS) pl_note_entry(L, &pl_state(L)->nesting);
}
static inline void pl_step_out(lua_State *L) {
  if (!KNOWS_FINALIZERS) pl_note_exit(L, &pl_state(L)->nesting);
}

// From Lua 5.4.4 on, this is also true in a finalizer that did not interrupt the module.
static inline bool pl_in_finalizer(lua_State *L) {
  if (KNOWS_FINALIZERS) return lua_gc(L, LUA_GCISRUNNING, 0) < 0;
  return pl_is_nested(L, &pl_state(L)->nesting);
}

#endif
