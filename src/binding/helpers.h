// The functions that built-in scripts use instead of Lua's libraries, which a host need not open.
#ifndef PLSAT_BINDING_HELPERS_H
#define PLSAT_BINDING_HELPERS_H

#include "binding/entry.h"

int pl_lua_now(lua_State *L);

// Each adds to the table on top.

void pl_add_helpers(lua_State *L);
void pl_add_session_helpers(lua_State *L);
// These give access to the items of a FlatZinc file.
void pl_add_syntax_helpers(lua_State *L);

#endif
