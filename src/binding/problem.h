// What the file functions need of the problem object.
#ifndef PLSAT_BINDING_PROBLEM_H
#define PLSAT_BINDING_PROBLEM_H

#include "binding/state.h"
#include "format/problem.h"

void pl_push_problem(lua_State *L, problem *p);
// Pushes a field of the problem at `index`, and builds it on first use.
void pl_push_problem_field(lua_State *L, int index, const char *key);

#endif
