#include "binding/matrices.h"

#include "constraints/matrices.h"

typedef struct {
  lua_State *lua;
  int table, keys; // The second is 0 for a list of rows.
  place from;
  square_matrix made;
} reader;

static void push_key(const reader *r, uint32_t position) {
  if (r->keys)
    lua_rawgeti(r->lua, r->keys, (lua_Integer)position + 1);
  else
    lua_pushinteger(r->lua, (lua_Integer)position + 1);
}

// Pushes the key as a message shows it.
static const char *push_label(const reader *r, uint32_t position) {
  push_key(r, position);
  const bool is_string = lua_type(r->lua, -1) == LUA_TSTRING;
  return lua_pushfstring(r->lua, is_string ? "'%s'" : "%s", luaL_tolstring(r->lua, -1, NULL));
}

static place place_of_row(const reader *r, uint32_t line) {
  return (place){r->from.argument,
                 lua_pushfstring(r->lua, "row %s of %s", push_label(r, line), r->from.field)};
}

static _Noreturn void bad_entry(const reader *r, uint32_t line, uint32_t column) {
  lua_State *const L = r->lua;
  const int entry = lua_gettop(L);
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  const char *const of_row = place_of_row(r, line).field;
  const place from = {r->from.argument,
                      lua_pushfstring(L, "column %s of %s", push_label(r, column), of_row)};
  pl_whole_at(L, entry, from);
  pl_type_error(L, entry, from, "non-negative number", NULL);
}

static void push_row(const reader *r, uint32_t line) {
  lua_State *const L = r->lua;
  push_key(r, line);
  const bool is_table = lua_rawget(L, r->table) == LUA_TTABLE;
  const int index = lua_gettop(L);
  if (!is_table) pl_type_error(L, index, place_of_row(r, line), "table", NULL);
  if (!r->keys && lua_rawlen(L, index) > r->made.size)
    pl_argument_error(L, r->from.argument, "%s has %I entries, and the matrix has %I rows",
                      place_of_row(r, line).field, (lua_Integer)lua_rawlen(L, index),
                      (lua_Integer)r->made.size);
}

// Pushes the entries. Returns false, with nothing pushed, if one is too large for a narrow matrix.
static bool read_entries(reader *r) {
  lua_State *const L = r->lua;
  const size_t size = r->made.size, count = size * size;
  const size_t words = r->made.is_narrow ? (count + 1) / 2 : count;
  int64_t *const entries = lua_newuserdatauv(L, (words + 1) * sizeof *entries, 0);
  if (r->made.is_narrow) ((uint32_t *)entries)[count] = 0;
  r->made.entries = entries;

  for (uint32_t line = 0; line < size && pl_tick(pl_state(L)->ctx, size); line++, lua_pop(L, 1)) {
    push_row(r, line);
    for (uint32_t column = 0; column < size; column++, lua_pop(L, 1)) {
      lua_Integer entry = 0;
      push_key(r, column);
      lua_rawget(L, -2);
      if (!pl_test_whole(L, -1, &entry) || entry < 0) bad_entry(r, line, column);
      r->made.largest = MAX(r->made.largest, entry);
      if (!r->made.is_narrow) {
        entries[line * size + column] = entry;
      } else if (entry <= UINT32_MAX) {
        ((uint32_t *)entries)[line * size + column] = (uint32_t)entry;
      } else {
        lua_pop(L, 3);
        return false;
      }
    }
  }
  return true;
}

// The rows are checked first, so that a long list of short rows is no cause to allocate its square.
static square_matrix read_matrix(reader r, size_t size) {
  if (size > MOST_MATRIX_ROWS)
    pl_argument_error(r.lua, r.from.argument, "%s has %I rows, and at most %d are allowed",
                      r.from.field, (lua_Integer)size, (int)MOST_MATRIX_ROWS);
  r.made = (square_matrix){(uint32_t)size, .is_narrow = true};
  for (uint32_t line = 0; line < size; line++, lua_pop(r.lua, 1)) {
    push_row(&r, line);
    const size_t length = r.keys ? size : lua_rawlen(r.lua, -1);
    if (length == size) continue;
    lua_pushnil(r.lua);
    bad_entry(&r, line, (uint32_t)length);
  }
  while (!read_entries(&r)) r.made.is_narrow = false;
  return r.made;
}

square_matrix pl_matrix_at(lua_State *L, int index, place from) {
  return read_matrix((reader){L, lua_absindex(L, index), 0, from}, pl_list_at(L, index, from));
}

square_matrix pl_keyed_matrix_at(lua_State *L, int index, place from, int keys) {
  return read_matrix((reader){L, lua_absindex(L, index), lua_absindex(L, keys), from},
                     lua_rawlen(L, keys));
}
