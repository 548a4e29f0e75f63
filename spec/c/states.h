// A Lua state of any version, for the C tests.
#ifndef PLSAT_SPEC_C_STATES_H
#define PLSAT_SPEC_C_STATES_H

#include "binding/versions.h"
#include "plsat_lua.h"

static inline lua_State *new_state(lua_Alloc allocate, void *data) {
#if LUA_VERSION_NUM >= 505
  return lua_newstate(allocate, data, 0);
#else
  return lua_newstate(allocate, data);
#endif
}

static inline void open_plsat(lua_State *L) { pl_require(L, "plsat", luaopen_plsat, true); }

#endif
