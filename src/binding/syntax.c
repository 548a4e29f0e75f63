// Converts a FlatZinc file's items to Lua tables. A group becomes a list of its members, with its
// kind in the field `form` unless it is a list. A long list of only integers has the field
// `is_plain`. The exact arithmetic that the scripts need on a file's numbers is here too.
#include "binding/helpers.h"
#include "binding/values.h"
#include "format/problem.h"

#include <math.h>

static const flatzinc *check_syntax(lua_State *L) {
  return &((const problem *)pl_object_at(L, 1, TYPE_PROBLEM, "problem"))->syntax;
}

// Returns the file's name, the number of its items, whether it is JSON, and its size in bytes.
static int file_of(lua_State *L, UNUSED context *ctx) {
  const flatzinc *const f = check_syntax(L);
  lua_pushstring(L, f->names.at);
  lua_pushinteger(L, (lua_Integer)f->items.size);
  lua_pushboolean(L, f->parts.at[f->items.at[0]].value == GROUP_JSON);
  pl_push_wide(L, f->parts.capacity * sizeof *f->parts.at +
                      f->items.capacity * sizeof *f->items.at + f->names.capacity);
  return 4;
}

static void push_group(lua_State *L, group_kind kind) {
  static const char *const forms[] = {NULL,        "set",         "range",      "call",   "access",
                                      "float",     "float range", "string",     "object", "null",
                                      "parameter", "variable",    "constraint", "solve",  "json"};
  enum { USUAL_SIZE = 4 }; // growing a table costs more than a few empty places
  lua_createtable(L, USUAL_SIZE, kind != GROUP_LIST);
  if (kind == GROUP_LIST) return;
  lua_pushstring(L, forms[kind]);
  lua_setfield(L, -2, "form");
}

// The flag saves the scripts a pass over a long list. A short list is not worth a field.
static bool is_plain(const syntax_part *close, lua_Integer size) {
  enum { SHORTEST = 8 };
  lua_Integer integers = 0;
  while (integers < size && close[-1 - integers].kind == PART_INTEGER) integers++;
  return integers == size && size >= SHORTEST;
}

// Takes the groups that are open off the stack, and returns them as a list, the outermost first.
static void set_aside(lua_State *L, size_t depth) {
  lua_createtable(L, (int)depth, 0);
  for (; depth; depth--) {
    lua_insert(L, -2);
    lua_rawseti(L, -2, (lua_Integer)depth);
  }
}

// Returns the item at that index. So that the caller can pause, a long item takes several calls:
// each but the last returns the open groups and a position, which the next takes after the index.
static int item_of(lua_State *L, context *ctx) {
  enum { PARTS_PER_CALL = 4096 }; // less than a millisecond's worth
  const flatzinc *const f = check_syntax(L);
  const bool resumes = lua_istable(L, 3);
  const syntax_part *const first =
      f->parts.at + (resumes ? (size_t)lua_tointeger(L, 4) : f->items.at[lua_tointeger(L, 2) - 1]);
  lua_Integer sizes[DEEPEST_NESTING] = {0};
  size_t depth = 0;
  luaL_checkstack(L, DEEPEST_NESTING + LUA_MINSTACK, NULL);
  while (resumes && depth < lua_rawlen(L, 3)) {
    lua_rawgeti(L, 3, (lua_Integer)++depth);
    sizes[depth] = (lua_Integer)lua_rawlen(L, -1);
  }

  for (const syntax_part *p = first; pl_tick(ctx, 3); p++) {
    if (p - first == PARTS_PER_CALL) {
      set_aside(L, depth);
      return 1 + pl_push_wide(L, p - f->parts.at);
    }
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
    case PART_INTEGER: pl_push_wide(L, p->value); break;
    case PART_BOOLEAN: lua_pushboolean(L, (int)p->value); break;
    case PART_NAME: lua_pushstring(L, f->names.at + p->value); break;
    }
    lua_rawseti(L, -2, ++sizes[depth]);
  }
  return 0;
}

static wide whole_at(lua_State *L, int index) { return pl_whole_at(L, index, pl_argument(index)); }

// Returns the product of two whole numbers, or nil if it does not fit 64 bits with either sign.
static int product(lua_State *L, UNUSED context *ctx) {
  const wide exact = whole_at(L, 1) * whole_at(L, 2);
  return pl_magnitude(exact) <= INT64_MAX ? pl_push_wide(L, exact) : 0;
}

static int gcd(lua_State *L, UNUSED context *ctx) {
  return pl_push_wide(L, pl_wide_gcd(whole_at(L, 1), whole_at(L, 2)));
}

// Converts an integral float to an integer, saturating at 2^63-1 in magnitude. A Lua with no
// integers would refuse the large float itself.
static int exact(lua_State *L, UNUSED context *ctx) {
  const lua_Number number = lua_tonumber(L, 1);
  const int64_t size = fabs(number) < 0x1p63 ? (int64_t)fabs(number) : INT64_MAX;
  return pl_push_wide(L, number < 0 ? -size : size);
}

// The result is a float, and may be infinite.
static int round_down(lua_State *L, UNUSED context *ctx) {
  lua_pushnumber(L, floor(lua_tonumber(L, 1)));
  return 1;
}

// Returns the digits of a whole number. A Lua with no integers would keep only 14 of them.
static int digits(lua_State *L, UNUSED context *ctx) {
  char buffer[DECIMAL_SIZE];
  lua_pushstring(L, pl_decimal(whole_at(L, 1), buffer));
  return 1;
}

void pl_add_syntax_helpers(lua_State *L) {
  static const entry entries[] = {
      {"file_of", file_of, .arguments = 1}, {"item_of", item_of, .arguments = 4},
      {"product", product, .arguments = 2}, {"gcd", gcd, .arguments = 2},
      {"exact", exact, .arguments = 1},     {"floor", round_down, .arguments = 1},
      {"digits", digits, .arguments = 1},   {NULL}};
  pl_register(L, entries);
}
