// The argument of `plsat.all`: a table in which every inner table stands for all of its values.
#ifndef PLSAT_BINDING_CONJUNCTION_H
#define PLSAT_BINDING_CONJUNCTION_H

#include "binding/values.h"

// Returns the unpinned conjunction of the formulas and cnfs that the argument holds at any depth.
// Later arguments are dropped from the stack.
ref pl_all_values_at(lua_State *L, int argument);

#endif
