#include "binding/rule_names.h"

#include "binding/constraints.h"

#include <stdlib.h>
#include <string.h>

// A key of the table. The list of keys keeps its string alive.
typedef struct {
  const char *string; // null for a number
  size_t length;
  lua_Number number;
  lua_Integer whole; // This tells apart the integers that round to one double.
  lua_Integer position;
} label;

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_labels(const void *first, const void *second) {
  const label *const a = first, *const b = second;
  if (a->string && b->string) {
    const int order = memcmp(a->string, b->string, MIN(a->length, b->length));
    return order ? order : COMPARE(a->length, b->length);
  }
  if (a->string || b->string) return a->string ? 1 : -1;
  return a->number != b->number ? COMPARE(a->number, b->number) : COMPARE(a->whole, b->whole);
}

size_t pl_push_sorted_names(lua_State *L, int table, int argument) {
  lua_Integer count = 0;
  lua_newtable(L);
  for (lua_pushnil(L); lua_next(L, table); lua_rawseti(L, -3, ++count)) {
    pl_check_rule_name(L, -2, argument);
    lua_pop(L, 1);
    lua_pushvalue(L, -1);
  }

  label *const labels = lua_newuserdatauv(L, (size_t)count * sizeof *labels, 0);
  for (lua_Integer i = 0; i < count; i++) {
    labels[i] = (label){.position = i + 1};
    if (lua_rawgeti(L, -2, i + 1) == LUA_TSTRING) {
      labels[i].string = lua_tolstring(L, -1, &labels[i].length);
    } else {
      labels[i].number = lua_tonumber(L, -1);
      labels[i].whole = lua_isinteger(L, -1) ? lua_tointeger(L, -1) : 0;
    }
    lua_pop(L, 1);
  }

  qsort(labels, (size_t)count, sizeof *labels, compare_labels);
  lua_createtable(L, (int)count, 0);
  for (lua_Integer i = 0; i < count; i++) {
    lua_rawgeti(L, -3, labels[i].position);
    lua_rawseti(L, -2, i + 1);
  }

  lua_replace(L, -3);
  lua_pop(L, 1);
  return (size_t)count;
}

void pl_push_name(lua_State *L, int names, lua_Integer position) {
  if (lua_isnil(L, names))
    lua_pushinteger(L, position);
  else
    lua_rawgeti(L, names, position);
}

place pl_place_of_name(lua_State *L, int name, place of) {
  if (lua_isinteger(L, name) && lua_tointeger(L, name)) return pl_item(of, lua_tointeger(L, name));
  const char *const written = luaL_tolstring(L, name, NULL);
  return (place){of.argument, lua_pushfstring(L, "'%s' of %s", written, of.field), 0};
}
