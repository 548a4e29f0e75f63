// Whether a finalizer has broken into one of the module's functions, and has called another.
//
// Lua says when a finalizer runs only from 5.4.4 on. Before that, the module notes which thread is
// inside it. An error of Lua's own can leave that note behind, so the stack has the last word.
#ifndef PLSAT_BINDING_NESTING_H
#define PLSAT_BINDING_NESTING_H

#include "binding/state.h"

void pl_note_entry(lua_State *L, nesting *n);
void pl_note_exit(lua_State *L, nesting *n);
bool pl_is_nested(lua_State *L, const nesting *n);

// The `__gc` of the state. Lua 5.1 may run it inside a function that another finalizer has called,
// and then the state is closed as that steps out.
int pl_finalize_state(lua_State *L);

// As a function starts or goes on, and as it returns, raises an error or lets a script run.
static inline void pl_step_in(lua_State *L) {
  if (!KNOWS_FINALIZERS) pl_note_entry(L, &pl_state(L)->nesting);
}
static inline void pl_step_out(lua_State *L) {
  if (!KNOWS_FINALIZERS) pl_note_exit(L, &pl_state(L)->nesting);
}

// Where it can be known, it is also true in a finalizer that has broken into nothing.
static inline bool pl_in_finalizer(lua_State *L) {
  if (KNOWS_FINALIZERS) return lua_gc(L, LUA_GCISRUNNING, 0) < 0;
  return pl_is_nested(L, &pl_state(L)->nesting);
}

#endif
