#include <lauxlib.h>
#include <lualib.h>
#include <plsat_lua.h>

int main(int count, char **arguments) {
  lua_State *const L = luaL_newstate();
  luaL_openlibs(L);
  luaL_requiref(L, "plsat", luaopen_plsat, 0);
  plsat_set_max_timeout(plsat_lua_context(L), 10);
  const int failed = count != 2 || luaL_dofile(L, arguments[1]);
  lua_close(L);
  return failed;
}
