// The argument `over`, of the functions that list, sample and count.
#ifndef PLSAT_BINDING_PROJECTIONS_H
#define PLSAT_BINDING_PROJECTIONS_H

#include "binding/values.h"

// The place of the options of a function whose second argument may be left out: 3, or 2 if that is
// a table with names in it.
int pl_place_of_options(lua_State *L);
// Reads the second argument into a projection (query/projection.h), which some handle must own.
// False if there is none.
bool pl_read_projection(lua_State *L, int options, ref_array *out);

#endif
