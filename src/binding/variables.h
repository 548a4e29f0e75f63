// Lists of fresh variables, of either kind.
#ifndef PLSAT_BINDING_VARIABLES_H
#define PLSAT_BINDING_VARIABLES_H

#include "binding/values.h"

// Pushes one variable. `name` ends with a null character, or is null. It is the state's scratch
// text, so it must be copied before Lua is called.
typedef void variable_maker(lua_State *L, context *ctx, const text *name, const void *data);

// Checks and returns the first argument.
lua_Integer pl_check_list_length(lua_State *L);
// Pushes a list of variables, each named by `prefix` and its index unless `prefix` is null.
int pl_push_variables(lua_State *L, lua_Integer count, const char *prefix, variable_maker *push,
                      const void *data);

#endif
