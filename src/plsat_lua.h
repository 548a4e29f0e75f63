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

// The state's context, for plsat_interrupt and the limits; null if the module is not open in it.
// The state owns the context, which ends with lua_close.
plsat_context *plsat_lua_context(struct lua_State *L);

#ifdef __cplusplus
}
#endif

#endif
