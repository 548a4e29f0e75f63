// The tables are walked depth first. The path is kept in a Lua table and not on the C stack, so any
// depth is safe. A table that is met again is skipped, since a conjunction gains nothing from it.
#include "binding/conjunction.h"

#include "binding/constraints.h"

#include <string.h>

// Each `int` except `depth` is a stack index.
typedef struct {
  int argument;
  int found;   // the userdata of `items`
  int path;    // for each table that encloses the current one: that table, and then its key
  int visited; // maps a table to true while it is on the path, and to false afterwards
  int table, key, value;
  int depth;
  ref *items;
  size_t count, capacity;
} walk;

static void add(lua_State *L, walk *w, ref f) {
  if (w->count == w->capacity) {
    w->capacity = 2 * w->capacity + 1;
    w->items =
        memcpy(lua_newuserdatauv(L, w->capacity * sizeof f, 0), w->items, w->count * sizeof f);
    lua_replace(L, w->found);
  }
  w->items[w->count++] = f;
}

// Pops a key, and pushes it as it is written in an index: `[3]` or `['name']`.
static void format_key(lua_State *L) {
  const bool is_name = lua_type(L, -1) == LUA_TSTRING;
  lua_pushfstring(L, is_name ? "['%s']" : "[%s]", luaL_tolstring(L, -1, NULL));
  lua_replace(L, -3);
  lua_pop(L, 1);
}

// The place of the current value. Its description stays on the stack.
static place place_of_value(lua_State *L, const walk *w) {
  enum { SHOWN = 4 }; // enclosing keys; more would not help a reader
  if (!w->depth && lua_isinteger(L, w->key))
    return pl_item(pl_argument(w->argument), lua_tointeger(L, w->key));
  const int top = lua_gettop(L);
  lua_pushstring(L, w->depth > SHOWN ? "the value at ..." : "the value at ");
  for (lua_Integer level = MAX(1, w->depth - SHOWN + 1); level <= w->depth; level++) {
    lua_rawgeti(L, w->path, 2 * level);
    format_key(L);
  }
  lua_pushvalue(L, w->key);
  format_key(L);
  lua_concat(L, lua_gettop(L) - top);
  return (place){w->argument, lua_tostring(L, -1), 0};
}

static void mark(lua_State *L, const walk *w, int table, bool is_on_path) {
  lua_pushvalue(L, table);
  lua_pushboolean(L, is_on_path);
  lua_rawset(L, w->visited);
}

// Enters the table that is the current value, unless it has been visited already.
static void descend(lua_State *L, walk *w) {
  if (lua_isnil(L, w->path)) { // a flat list needs neither table
    lua_newtable(L);
    lua_replace(L, w->path);
    lua_newtable(L);
    lua_replace(L, w->visited);
    mark(L, w, w->table, true);
  }
  lua_pushvalue(L, w->value);
  const bool is_known = lua_rawget(L, w->visited) != LUA_TNIL, is_on_path = lua_toboolean(L, -1);
  if (is_known && !is_on_path) return;
  if (is_on_path)
    pl_argument_error(L, w->argument, "%s is a table that contains itself",
                      w->depth ? place_of_value(L, w).field : "it");
  if (pl_has_bad_key(L, w->value)) pl_count_rules(L, w->value, place_of_value(L, w));

  mark(L, w, w->value, true);
  w->depth++;
  lua_pushvalue(L, w->table);
  lua_rawseti(L, w->path, 2 * (lua_Integer)w->depth - 1);
  lua_pushvalue(L, w->key);
  lua_rawseti(L, w->path, 2 * (lua_Integer)w->depth);
  lua_pushvalue(L, w->value);
  lua_replace(L, w->table);
  lua_pushnil(L);
  lua_replace(L, w->key);
}

// `lua_next` has ended the current table, and has popped its key.
static void ascend(lua_State *L, walk *w) {
  mark(L, w, w->table, false);
  lua_rawgeti(L, w->path, 2 * (lua_Integer)w->depth - 1);
  lua_replace(L, w->table);
  lua_rawgeti(L, w->path, 2 * (lua_Integer)w->depth);
  w->depth--;
}

// The outermost table is a list, which may also have named rules. A named number is rejected,
// although 0 and 1 are formulas, because it is usually the `n` of `table.pack`.
static void check_outer_key(lua_State *L, const walk *w) {
  const bool is_name = lua_type(L, w->key) == LUA_TSTRING;
  if (is_name ? lua_type(L, w->value) == LUA_TNUMBER
              : !lua_isinteger(L, w->key) || lua_tointeger(L, w->key) < 1)
    pl_argument_error(L, w->argument, "the list has the stray key '%s'",
                      luaL_tolstring(L, w->key, NULL));
}

static void take_value(lua_State *L, walk *w) {
  ref f = REF_FALSE;
  if (!w->depth) check_outer_key(L, w);
  if (pl_test_formula(L, w->value, &f))
    add(L, w, f);
  else if (lua_istable(L, w->value))
    descend(L, w);
  else if (pl_test_cnf(L, w->value))
    add(L, w, pl_constraint_at(L, w->value, pl_argument(w->argument)));
  else
    pl_formula_at(L, w->value, place_of_value(L, w)); // raises the error
}

ref pl_all_values_at(lua_State *L, int argument) {
  context *const ctx = pl_state(L)->ctx;
  if (!lua_istable(L, argument)) pl_type_error(L, argument, pl_argument(argument), "list", NULL);
  lua_settop(L, argument);
  luaL_checkstack(L, 2 * LUA_MINSTACK, NULL);
  walk w = {argument,     argument + 1, argument + 2, argument + 3,
            argument + 4, argument + 5, argument + 6};
  w.capacity = pl_count_rules(L, argument, pl_argument(argument));
  w.items = lua_newuserdatauv(L, w.capacity * sizeof *w.items, 0);
  lua_settop(L, w.visited);
  lua_pushvalue(L, argument);

  for (lua_pushnil(L); pl_tick(ctx, 4); lua_settop(L, w.key)) {
    if (lua_next(L, w.table))
      take_value(L, &w);
    else if (w.depth)
      ascend(L, &w);
    else
      return pl_all(ctx, w.items, w.count);
  }
  return REF_FALSE;
}
