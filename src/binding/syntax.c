// A FlatZinc file's items as Lua tables. A group is a list of what it holds, with its kind as the
// field `form`, unless it is a list. A long list of nothing but whole numbers has the field
// `is_plain`.
#include "binding/helpers.h"
#include "binding/values.h"
#include "format/problem.h"

static const flatzinc *check_syntax(lua_State *L) {
  return &((const problem *)pl_object_at(L, 1, TYPE_PROBLEM, "problem"))->syntax;
}

// Gives the file's name, and the number of its items.
static int file_of(lua_State *L, UNUSED context *ctx) {
  const flatzinc *const f = check_syntax(L);
  lua_pushstring(L, f->names.at);
  lua_pushinteger(L, (lua_Integer)f->items.size);
  return 2;
}

static void push_group(lua_State *L, group_kind kind) {
  static const char *const forms[] = {NULL,       "set",        "range",  "call",
                                      "access",   "float",      "string", "parameter",
                                      "variable", "constraint", "solve"};
  enum { USUAL_SIZE = 4 }; // growing a table costs more than a few empty places
  lua_createtable(L, USUAL_SIZE, kind != GROUP_LIST);
  if (kind == GROUP_LIST) return;
  lua_pushstring(L, forms[kind]);
  lua_setfield(L, -2, "form");
}

// Looking at each item of a table would take most of the time, and a short list is not worth a
// field.
static bool is_plain(const syntax_part *close, lua_Integer size) {
  enum { SHORTEST = 8 };
  lua_Integer wholes = 0;
  while (wholes < size && close[-1 - wholes].kind == PART_WHOLE) wholes++;
  return wholes == size && size >= SHORTEST;
}

static int item_of(lua_State *L, context *ctx) {
  const flatzinc *const f = check_syntax(L);
  lua_Integer sizes[DEEPEST_NESTING] = {0};
  size_t depth = 0;
  luaL_checkstack(L, DEEPEST_NESTING + LUA_MINSTACK, NULL);
  for (const syntax_part *p = f->parts.at + f->items.at[lua_tointeger(L, 2) - 1]; pl_tick(ctx, 3);
       p++) {
    switch (p->kind) {
    case PART_OPEN:
      push_group(L, (group_kind)p->value);
      assert(depth + 1 < DEEPEST_NESTING);
      sizes[++depth] = 0;
      continue;
    case PART_CLOSE:
      if (is_plain(p, sizes[depth])) {
        lua_pushboolean(L, true);
        lua_setfield(L, -2, "is_plain");
      }
      if (depth-- <= 1) return 1;
      break;
    case PART_WHOLE: pl_push_wide(L, p->value); break;
    case PART_BOOLEAN: lua_pushboolean(L, (int)p->value); break;
    case PART_NAME: lua_pushstring(L, f->names.at + p->value); break;
    }
    lua_rawseti(L, -2, ++sizes[depth]);
  }
  return 0;
}

void pl_add_syntax_helpers(lua_State *L) {
  static const entry entries[] = {
      {"file_of", file_of, .arguments = 1}, {"item_of", item_of, .arguments = 2}, {NULL}};
  pl_register(L, entries);
}
