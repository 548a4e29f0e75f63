// Raising errors at the user's line, also from inside one of the module's scripts.
#ifndef PLSAT_BINDING_ERRORS_H
#define PLSAT_BINDING_ERRORS_H

#include "binding/state.h"

_Noreturn void pl_error(lua_State *L, const char *format, ...);
_Noreturn void pl_argument_error(lua_State *L, int argument, const char *format, ...);

// The level of the outermost of the module's scripts between the running function and the user, or
// 0.
int pl_script_depth(lua_State *L);

#endif
