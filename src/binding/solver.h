// What enumeration needs of the session object.
#ifndef PLSAT_BINDING_SOLVER_H
#define PLSAT_BINDING_SOLVER_H

#include "binding/call.h"

// The open, idle session of the solver at `index`.
session *pl_session_at(lua_State *L, int index);
// Like pl_new_call, but the options of the solver at `index` fill in for those not given.
call *pl_new_session_call(lua_State *L, int options, int index);
// Pushes a new solver, with the choices in `q` and the defaults in the table at `options`.
session *pl_push_solver(lua_State *L, const query *q, int options);
// The method `models`.
int pl_solver_models(lua_State *L);
// Pushes a copy of an options table, so that later changes to it do not count.
void pl_copy_options(lua_State *L, int index);

#endif
