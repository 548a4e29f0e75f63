// What a listing needs of the session object.
#ifndef PLSAT_BINDING_SOLVER_H
#define PLSAT_BINDING_SOLVER_H

#include "binding/call.h"

// Returns the borrowed session of the solver at `index`, or fails and returns null unless it is
// open and idle.
session *pl_session_at(lua_State *L, int index);
// Pushes the default options of the solver at `index`, or nil.
void pl_push_defaults(lua_State *L, int index);
// Gives the call after `options` each option of the solver at `index` that it does not set itself.
void pl_add_defaults(lua_State *L, int options, int index);
// Like `pl_new_call`, for a method of a solver. It accepts the keys of every such call, and `more`.
void *pl_begin_method(lua_State *L, const question_kind *kind, int options, unsigned more);
// Checks the options at that index, and pushes a new solver that has them. They may include the
// keys in `more`. Null after an error.
session *pl_push_solver(lua_State *L, int options, unsigned more);
// For a function that only checks its options.
extern const question_kind pl_options_only;

#endif
