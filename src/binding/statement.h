// The contents that `write` is given: a constraint, a problem, or a table with `hard` and the like.
#ifndef PLSAT_BINDING_STATEMENT_H
#define PLSAT_BINDING_STATEMENT_H

#include "binding/state.h"
#include "format/statement.h"

// Reads the second argument. A userdata must own `out`.
void pl_read_contents(lua_State *L, bool is_flatzinc, statement *out);

#endif
