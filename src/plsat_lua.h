// For a host that links plsat into a Lua program, of the version that plsat was built for:
//
//   luaL_requiref(L, "plsat", luaopen_plsat, 1);
//   plsat_set_memory_limit(plsat_lua_context(L), 64 << 20);
#ifndef PLSAT_LUA_H
#define PLSAT_LUA_H

#include "plsat.h"

#ifdef __cplusplus
extern "C" {
#endif

struct lua_State;

// Scripts may use files only if the state has the `io` library by now, and processes only if it has
// `os` too. `plsat_set_access` overrides that.
int luaopen_plsat(struct lua_State *L);

// The state's context; null if the module is not open in it. The state owns the context, which ends
// with lua_close, along with all that C holds of it.
plsat_context *plsat_lua_context(struct lua_State *L);

// With that context, all of plsat.h works on the same formulas as the scripts do. The functions
// below pass them to and fro, and each side then owns its own handle. Inside a finalizer, C may
// only release and free.
//
// None of these raises a Lua error, unless Lua itself has no memory for one more value. They fail
// as the functions of plsat.h do, and also if the module is not open.

// Each pushes one value. After an error that is nil.
plsat_status plsat_lua_push_formula(struct lua_State *L, plsat_formula f);
plsat_status plsat_lua_push_integer(struct lua_State *L, plsat_integer a);
plsat_status plsat_lua_push_model(struct lua_State *L, plsat_model *m);

// The value at `index` may be any constraint, such as a table of formulas.
plsat_formula plsat_lua_to_formula(struct lua_State *L, int index);
// It may be a whole number too.
plsat_integer plsat_lua_to_integer(struct lua_State *L, int index);
plsat_model *plsat_lua_to_model(struct lua_State *L, int index);

#ifdef __cplusplus
}
#endif

#endif
