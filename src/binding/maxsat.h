// What the file functions need of `maxsat`.
#ifndef PLSAT_BINDING_MAXSAT_H
#define PLSAT_BINDING_MAXSAT_H

#include "binding/call.h"

// Gives the call an optimiser of its own for the `hard` and `soft` at those indices, which may be
// nil.
optimiser *pl_read_maxsat(lua_State *L, call *c, int argument, int hard, int soft);
// Pushes the table of results.
int pl_finish_maxsat(lua_State *L, call *c);

#endif
