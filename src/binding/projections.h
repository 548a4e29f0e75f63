// The argument `over`, of the functions that list, sample and count.
#ifndef PLSAT_BINDING_PROJECTIONS_H
#define PLSAT_BINDING_PROJECTIONS_H

#include "binding/values.h"

// Returns the index of the options of a function whose second argument is optional: 2 if that is a
// table with named keys, and otherwise 3.
int pl_place_of_options(lua_State *L);
// Reads the second argument into a projection (query/projection.h), which a handle must own.
// Returns false if there is no such argument.
bool pl_read_projection(lua_State *L, int options, ref_array *out);

#endif
