#include "binding/yield_clock.h"

#include "platform/clock.h"

double pl_running_since(lua_State *L) {
  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->yield_clocks);
  lua_pushthread(L);
  const bool has_started = lua_rawget(L, -2) != LUA_TNIL;
  const double since = lua_tonumber(L, -1);
  lua_pop(L, 2);
  return has_started ? since : pl_restart_yield_clock(L);
}

double pl_restart_yield_clock(lua_State *L) {
  const double now = pl_now();
  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->yield_clocks);
  lua_pushthread(L);
  lua_pushnumber(L, now);
  lua_rawset(L, -3);
  lua_pop(L, 1);
  return now;
}
