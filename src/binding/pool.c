// A pool is a table that fills itself with variables. Those with several keys are kept in a tree of
// tables, one level for each key, so that no two lists of keys can be confused.
#include "binding/parts.h"
#include "binding/values.h"

#include <math.h>

#define TREE lua_upvalueindex(2)

static void check_keys(lua_State *L, int count) {
  for (int i = 2; i <= MAX(count, 1) + 1; i++)
    if (lua_isnoneornil(L, i) || (lua_type(L, i) == LUA_TNUMBER && isnan(lua_tonumber(L, i))))
      pl_error(L, "key #%d of a pool is %s", i - 1, lua_isnoneornil(L, i) ? "nil" : "NaN");
}

// "queen(1,2)" for the keys "queen", 1 and 2. Only plain values are shown, so no script runs here.
static void push_variable(lua_State *L, int count) {
  const bool headed = lua_type(L, 2) == LUA_TSTRING;
  luaL_Buffer name;
  luaL_buffinit(L, &name);
  for (int i = 2; i <= count + 1; i++) {
    if (i > 2 || !headed) luaL_addstring(&name, i == 2 ? "v(" : i == 3 && headed ? "(" : ",");
    if (lua_isinteger(L, i))
      lua_pushfstring(L, "%I", lua_tointeger(L, i));
    else if (lua_isstring(L, i))
      lua_pushvalue(L, i);
    else
      lua_pushstring(L, lua_isboolean(L, i) ? lua_toboolean(L, i) ? "true" : "false"
                                            : luaL_typename(L, i));
    luaL_addvalue(&name);
  }

  if (count > 1 || !headed) luaL_addchar(&name, ')');
  luaL_pushresult(&name);
  pl_push_formula(L, pl_fresh(pl_state(L)->ctx, lua_tostring(L, -1), lua_rawlen(L, -1)));
  lua_remove(L, -2);
}

// Replaces the table and the key on top with the table under that key.
static void descend(lua_State *L) {
  lua_pushvalue(L, -1);
  if (lua_rawget(L, -3) == LUA_TNIL) {
    lua_pop(L, 1);
    lua_newtable(L);
    lua_pushvalue(L, -2);
    lua_pushvalue(L, -2);
    lua_rawset(L, -5);
  }
  lua_replace(L, -3);
  lua_pop(L, 1);
}

static int pool_get(lua_State *L, context *ctx) {
  const int count = lua_gettop(L) - 1, last = count + 1;
  check_keys(L, count);
  lua_pushvalue(L, count == 1 ? 1 : TREE);
  for (int i = 1; i < last && count > 1; i++) {
    if (i == 1)
      lua_pushinteger(L, count);
    else
      lua_pushvalue(L, i);
    descend(L);
  }

  lua_pushvalue(L, last);
  if (lua_rawget(L, -2) != LUA_TNIL) return 1;
  lua_pop(L, 1);

  push_variable(L, count);
  if (!pl_ok(ctx)) return 0;
  lua_pushvalue(L, last);
  lua_pushvalue(L, -2);
  lua_rawset(L, -4);
  return 1;
}

static int pool_new(lua_State *L, UNUSED context *ctx) {
  static const entry get = {"pool", pool_get, .arguments = ANY_NUMBER};
  lua_newtable(L);
  lua_createtable(L, 0, 3);
  lua_newtable(L);
  pl_push_entry(L, &get);
  lua_pushvalue(L, -1);
  lua_setfield(L, -3, "__index");
  lua_setfield(L, -2, "__call");
  lua_pushliteral(L, "plsat.pool");
  lua_setfield(L, -2, "__metatable");
  lua_setmetatable(L, -2);
  return 1;
}

int pl_open_pool(lua_State *L) {
  static const entry functions[] = {{"pool", pool_new}, {NULL}};
  pl_register(L, functions);
  return 0;
}
