// What a listing needs of the session object.
#ifndef PLSAT_BINDING_SOLVER_H
#define PLSAT_BINDING_SOLVER_H

#include "binding/call.h"

// The session of the solver at `index`, which is borrowed; or null, and an error, unless it is open
// and idle.
session *pl_session_at(lua_State *L, int index);
// Gives the call that follows `options` those of the solver at `index` that are not among them.
void pl_add_defaults(lua_State *L, int options, int index);
// Like pl_new_call, for a method of the solver. It knows the keys of every such call, and `more`.
void *pl_begin_method(lua_State *L, const question_kind *kind, int options, unsigned more);
// Checks the options at that index, and pushes a new solver that has them. Null after an error.
session *pl_push_solver(lua_State *L, int options);
// For a function that only checks its options.
extern const question_kind pl_options_only;

#endif
