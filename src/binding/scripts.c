// Loads the scripts of lua/plsat/, which the build has compiled in. Each is given the module and a
// table of argument checks, uses no global, and returns the function that it is named for.
#include "binding/options.h"

#include <string.h>

typedef struct {
  const char *chunk_name;
  const unsigned char *source;
} script;

#include "scripts.inc" // defines `scripts`, which ends with a null name

// Each check takes the argument's number and its value, and returns the value as the script needs
// it.
static place blamed(lua_State *L) {
  pl_enter(L);
  lua_settop(L, 3);
  return (place){(int)lua_tointeger(L, 1), lua_tostring(L, 3), 0};
}

static int check_constraint(lua_State *L) {
  return pl_push_formula(L, pl_constraint_at(L, 2, blamed(L)));
}

static int check_integer(lua_State *L) {
  return pl_push_integer(L, pl_integer_at(L, 2, blamed(L)));
}

static int check_list(lua_State *L) {
  pl_list_at(L, 2, blamed(L));
  lua_settop(L, 2);
  return 1;
}

static int check_formulas(lua_State *L) {
  size_t count = 0;
  pl_formulas_at(L, 2, blamed(L), &count);
  lua_settop(L, 2);
  return 1;
}

// A third argument names the list within the argument.
static int check_integers(lua_State *L) {
  const place from = blamed(L);
  const size_t count = pl_list_at(L, 2, from);
  lua_createtable(L, (int)count, 0);
  for (lua_Integer i = 1; i <= (lua_Integer)count; i++) {
    lua_rawgeti(L, 2, i);
    pl_push_integer(L, pl_integer_at(L, -1, pl_item(from, i)));
    lua_rawseti(L, -3, i);
    lua_pop(L, 1);
  }
  return 1;
}

// Takes the argument's number, a condition and the complaint.
static int check_that(lua_State *L) {
  if (!lua_toboolean(L, 2))
    pl_argument_error(L, (int)lua_tointeger(L, 1), "%s", lua_tostring(L, 3));
  return 0;
}

int pl_open_scripts(lua_State *L) {
  static const luaL_Reg checks[] = {{"constraint", check_constraint},
                                    {"integer", check_integer},
                                    {"list", check_list},
                                    {"formulas", check_formulas},
                                    {"integers", check_integers},
                                    {"that", check_that},
                                    {NULL, NULL}};
  lua_newtable(L);
  pl_register(L, checks);
  for (const script *s = scripts; s->chunk_name; s++) {
    const char *const source = (const char *)s->source;
    if (luaL_loadbufferx(L, source, strlen(source), s->chunk_name, "t") != LUA_OK) lua_error(L);
    lua_pushvalue(L, 1);
    lua_pushvalue(L, 2);
    lua_call(L, 2, 1);
    lua_setfield(L, 1, s->chunk_name + strlen(SCRIPT_PREFIX));
  }
  return 0;
}
