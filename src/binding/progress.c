#include "binding/progress.h"

#include "binding/parts.h"
#include "binding/weights.h"

void pl_push_progress(lua_State *L, const job *j, double earlier_seconds,
                      uint64_t earlier_conflicts) {
  lua_createtable(L, 0, 4);
  lua_pushnumber(L, earlier_seconds + pl_now() - j->started);
  lua_setfield(L, -2, "elapsed");
  pl_push_wide(L, earlier_conflicts + j->budget.conflicts);
  lua_setfield(L, -2, "conflicts");

  if (j->budget.has_lower) {
    pl_push_bound(L, j->budget.lower, j->budget.places);
    lua_setfield(L, -2, "lower_bound");
  }
  if (j->budget.has_upper) {
    pl_push_bound(L, j->budget.upper, j->budget.places);
    lua_setfield(L, -2, "upper_bound");
  }

  lua_rawgeti(L, LUA_REGISTRYINDEX, pl_state(L)->registered[TYPE_PROGRESS]);
  lua_setmetatable(L, -2);
}

static int progress_tostring(lua_State *L, UNUSED context *ctx) {
  static const char *const fields[] = {"conflicts", "lower_bound", "upper_bound"};
  char elapsed[32];
  lua_getfield(L, 1, "elapsed");
  snprintf(elapsed, sizeof elapsed, "%.2f s", lua_tonumber(L, -1));
  lua_pushstring(L, elapsed);

  for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
    lua_getfield(L, 1, fields[i]);
    const char *const so_far = lua_tostring(L, -2);
    if (lua_isstring(L, -1))
      lua_pushfstring(L, "%s, %s %s", so_far, fields[i], luaL_tolstring(L, -1, NULL));
    else
      lua_pop(L, 1);
  }
  return 1;
}

int pl_open_progress(lua_State *L) {
  static const entry metamethods[] = {{"__tostring", progress_tostring}, {NULL}};
  pl_define_type(L, TYPE_PROGRESS, "plsat.progress", metamethods, NULL);
  return 0;
}
