// A pool is a table that fills itself with variables. Those with several keys are kept in a tree of
// tables, one level for each key, so that no two lists of keys can be confused.
#include "binding/pool.h"

#include "binding/parts.h"
#include "binding/values.h"

#include <math.h>

#define TREE lua_upvalueindex(2)

static const char type_name[] = "plsat.pool";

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
  lua_createtable(L, 1, 3);
  lua_newtable(L);
  lua_pushvalue(L, -1);
  lua_rawseti(L, -3, 1);
  pl_push_entry(L, &get);
  lua_pushvalue(L, -1);
  lua_setfield(L, -3, "__index");
  lua_setfield(L, -2, "__call");
  lua_pushstring(L, type_name);
  lua_setfield(L, -2, "__metatable");
  lua_setmetatable(L, -2);
  return 1;
}

// The metatable has the tree at index 1.
static bool push_tree(lua_State *L, int table) {
  const int top = lua_gettop(L);
  const bool is_pool = luaL_getmetafield(L, table, "__metatable") == LUA_TSTRING &&
                       !strcmp(lua_tostring(L, -1), type_name) && lua_getmetatable(L, table) &&
                       lua_rawgeti(L, -1, 1) == LUA_TTABLE;
  if (is_pool) lua_replace(L, top + 1);
  lua_settop(L, top + is_pool);
  return is_pool;
}

// The stack indices of a merge. `branches` is the set of the tables that it has made. `pending`
// lists a table of the tree, the branch that it goes into, and its number of levels, and so on.
typedef struct {
  int branches, pending;
  lua_Integer size;
} merge;

static bool is_branch(lua_State *L, const merge *m, int index) {
  lua_pushvalue(L, index);
  const bool is_made = lua_rawget(L, m->branches) != LUA_TNIL;
  lua_pop(L, 1);
  return is_made;
}

// Pushes the branch under a key, and makes it if need be. A variable there moves into the branch.
static void push_branch(lua_State *L, const merge *m, int parent, int key) {
  lua_pushvalue(L, key);
  lua_rawget(L, parent);
  if (is_branch(L, m, -1)) return;
  lua_newtable(L);
  lua_insert(L, -2);
  lua_setfield(L, -2, OWN_VALUE_KEY);
  lua_pushvalue(L, -1);
  lua_pushboolean(L, true);
  lua_rawset(L, m->branches);
  lua_pushvalue(L, key);
  lua_pushvalue(L, -2);
  lua_rawset(L, parent);
}

// Pops a table of the tree and its branch.
static void add_pending(lua_State *L, merge *m, lua_Integer levels) {
  lua_rawseti(L, m->pending, m->size + 2);
  lua_rawseti(L, m->pending, m->size + 1);
  lua_pushinteger(L, levels);
  lua_rawseti(L, m->pending, m->size += 3);
}

// Takes the last pending table. Its entries go into its branch, or become pending themselves.
static void merge_level(lua_State *L, merge *m) {
  const int source = lua_gettop(L) + 1, branch = source + 1, key = source + 2, value = source + 3;
  m->size -= 3;
  for (lua_Integer i = 1; i <= 3; i++) lua_rawgeti(L, m->pending, m->size + i);
  const lua_Integer levels = lua_tointeger(L, -1);
  lua_pop(L, 1);
  for (lua_pushnil(L); pl_tick(pl_state(L)->ctx, 10) && lua_next(L, source); lua_settop(L, key)) {
    if (levels > 1 && lua_istable(L, value)) {
      push_branch(L, m, branch, key);
      add_pending(L, m, levels - 1);
      continue;
    }
    lua_pushvalue(L, key);
    const bool has_branch = lua_rawget(L, branch) == LUA_TTABLE && is_branch(L, m, -1);
    if (has_branch)
      lua_pushliteral(L, OWN_VALUE_KEY);
    else
      lua_pushvalue(L, key);
    lua_pushvalue(L, value);
    lua_rawset(L, has_branch ? value + 1 : branch);
  }
  lua_settop(L, source - 1);
}

void pl_push_contents(lua_State *L, int table) {
  table = lua_absindex(L, table);
  if (!push_tree(L, table)) {
    lua_pushvalue(L, table);
    return;
  }
  const int tree = lua_gettop(L), root = tree + 1;
  merge m = {tree + 2, tree + 3};
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  for (int i = root; i <= m.pending; i++) lua_newtable(L);
  lua_pushvalue(L, table);
  lua_pushvalue(L, root);
  add_pending(L, &m, 1);
  for (lua_pushnil(L); lua_next(L, tree); lua_settop(L, m.pending + 1)) {
    if (!lua_istable(L, -1) || !lua_isinteger(L, -2)) continue;
    lua_pushvalue(L, root);
    add_pending(L, &m, lua_tointeger(L, m.pending + 1));
  }
  while (m.size && pl_ok(pl_state(L)->ctx)) merge_level(L, &m);
  lua_settop(L, root);
  lua_remove(L, tree);
}

int pl_open_pool(lua_State *L) {
  static const entry functions[] = {{"pool", pool_new}, {NULL}};
  pl_register(L, functions);
  return 0;
}
