// What the module's scripts are given in place of Lua's libraries, which a host need not open.
#ifndef PLSAT_BINDING_HELPERS_H
#define PLSAT_BINDING_HELPERS_H

#include "binding/entry.h"

// Gives the seconds on a steady clock.
int pl_lua_now(lua_State *L);

// Each adds to the table on top.

void pl_add_helpers(lua_State *L);
// The items of a FlatZinc file.
void pl_add_syntax_helpers(lua_State *L);

#endif
