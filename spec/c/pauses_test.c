// The host of pauses.lua, which checks in units of work that every call can pause. It lets the
// script see what the tasks have done between their chances to pause.
#include "base/context.h"
#include "check.h"
#include "states.h"

// Gives the most work between two chances to pause, since the last call.
static int take_longest_stretch(lua_State *L) {
  context *const ctx = plsat_lua_context(L);
  lua_pushinteger(L, (lua_Integer)ctx->longest_stretch);
  ctx->longest_stretch = 0;
  return 1;
}

// Whether the last call that was stopped was inside a step.
static int has_abandoned_step(lua_State *L) {
  lua_pushboolean(L, plsat_lua_context(L)->has_abandoned_step);
  return 1;
}

// Takes the work between checkpoints.
static int set_period(lua_State *L) {
  plsat_lua_context(L)->period = luaL_checkinteger(L, 1);
  return 0;
}

int main(void) {
  lua_State *const L = luaL_newstate();
  CHECK(L);
  luaL_openlibs(L);
  open_plsat(L);
  lua_register(L, "take_longest_stretch", take_longest_stretch);
  lua_register(L, "has_abandoned_step", has_abandoned_step);
  lua_register(L, "set_period", set_period);
  const bool failed = luaL_dofile(L, "spec/c/pauses.lua");
  if (failed) fprintf(stderr, "%s\n", lua_tostring(L, -1));
  lua_close(L);
  return failed;
}
