// What the module's solving functions share with a session's methods.
#ifndef PLSAT_BINDING_SOLVING_H
#define PLSAT_BINDING_SOLVING_H

#include "binding/call.h"
#include "query/optimum.h"
#include "query/solve.h"

void pl_read_objective(lua_State *L, int argument, optimum_question *q);

int pl_finish_model(lua_State *L, call *c);
int pl_finish_optimum(lua_State *L, call *c);

#endif
