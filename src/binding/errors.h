// Raising errors and giving warnings at the user's line, also from inside the module's scripts.
#ifndef PLSAT_BINDING_ERRORS_H
#define PLSAT_BINDING_ERRORS_H

#include "binding/state.h"

_Noreturn void pl_error(lua_State *L, const char *format, ...);
// This stands for the argument of a value that came from elsewhere, such as a callback.
enum { NO_ARGUMENT = 0 };
_Noreturn void pl_argument_error(lua_State *L, int argument, const char *format, ...);
// Gives a warning through `lua_warning`. A line that runs again gets no second warning of the same
// format. It can run a finalizer, and it leaves the stack as it was.
void pl_warn(lua_State *L, const char *format, ...);

static inline bool pl_running_method(lua_State *L) { return lua_isboolean(L, lua_upvalueindex(2)); }

// Returns the level of the outermost built-in script above the running function, or 0.
int pl_script_depth(lua_State *L);

#endif
