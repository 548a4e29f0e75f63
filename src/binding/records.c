#include "binding/records.h"

#include <math.h>
#include <string.h>

table_record pl_check_record(lua_State *L, int argument, const char *expected) {
  if (!lua_istable(L, argument)) pl_type_error(L, argument, pl_argument(argument), expected, NULL);
  return (table_record){.index = argument, .argument = argument};
}

table_record pl_push_record(lua_State *L, int list, place from, const char *noun,
                            lua_Integer number) {
  if (lua_rawgeti(L, list, number) != LUA_TTABLE)
    pl_type_error(L, -1, pl_item(from, number), noun, NULL);
  return (table_record){lua_gettop(L), from.argument, noun, number};
}

static place place_of(table_record *r, const char *name) {
  if (r->number)
    snprintf(r->field, sizeof r->field, "'%.40s' of %s %" PRId64, name, r->noun,
             (int64_t)r->number);
  else
    snprintf(r->field, sizeof r->field, r->noun ? "'%.40s' of %s" : "'%.40s'", name, r->noun);
  return (place){r->argument, r->field, 0};
}

place pl_push_field(lua_State *L, table_record *r, const char *name) {
  lua_pushstring(L, name);
  lua_rawget(L, r->index);
  return place_of(r, name);
}

place pl_push_nth_field(lua_State *L, table_record *r, lua_Integer position, const char *name) {
  lua_rawgeti(L, r->index, position);
  return place_of(r, name);
}

static const char *push_listed(lua_State *L, const char *const *words) {
  luaL_Buffer listed;
  luaL_buffinit(L, &listed);
  for (const char *const *word = words; *word; word++) {
    luaL_addstring(&listed, word == words ? "" : ", ");
    luaL_addstring(&listed, *word);
  }
  luaL_pushresult(&listed);
  return lua_tostring(L, -1);
}

// Returns the index of the word, or of the final null if it is absent.
static unsigned find_word(const char *word, const char *const *words) {
  unsigned i = 0;
  while (words[i] && strcmp(word, words[i]) != 0) i++;
  return i;
}

void pl_check_fields(lua_State *L, table_record *r, lua_Integer positions,
                     const char *const *known) {
  for (lua_pushnil(L); lua_next(L, r->index);) {
    lua_pop(L, 1);
    const lua_Integer position = lua_isinteger(L, -1) ? lua_tointeger(L, -1) : 0;
    if (position >= 1 && position <= positions) continue;
    if (lua_type(L, -1) == LUA_TSTRING && known[find_word(lua_tostring(L, -1), known)]) continue;

    const char *const key =
        lua_isstring(L, -1) ? luaL_tolstring(L, -1, NULL) : luaL_typename(L, -1);
    if (!*known)
      pl_argument_error(L, r->argument, "unknown field %s; write a list of up to %I items",
                        place_of(r, key).field, positions);
    pl_argument_error(L, r->argument, "unknown field %s; known: %s", place_of(r, key).field,
                      push_listed(L, known));
  }
}

unsigned pl_word_at(lua_State *L, int index, place from, const char *noun,
                    const char *const *words) {
  const char *const word = pl_string_at(L, index, from);
  const unsigned found = find_word(word, words);
  if (words[found]) return found;
  pl_argument_error(L, from.argument, "unknown %s '%s'; known: %s", noun, word,
                    push_listed(L, words));
}

unsigned pl_word_field(lua_State *L, table_record *r, const char *name, const char *const *words) {
  const place from = pl_push_field(L, r, name);
  const char *const word = lua_isnil(L, -1) ? words[0] : pl_string_at(L, -1, from);
  const unsigned found = find_word(word, words);
  if (!words[found])
    pl_argument_error(L, r->argument, "unknown value '%s' for %s; known: %s", word, from.field,
                      push_listed(L, words));
  lua_pop(L, 1);
  return found;
}

bool pl_boolean_field(lua_State *L, table_record *r, const char *name) {
  const place from = pl_push_field(L, r, name);
  if (!lua_isnil(L, -1) && !lua_isboolean(L, -1)) pl_type_error(L, -1, from, "boolean", NULL);
  const bool value = lua_toboolean(L, -1);
  lua_pop(L, 1);
  return value;
}

integer pl_integer_field(lua_State *L, table_record *r, const char *name) {
  const place from = pl_push_field(L, r, name);
  const integer value = pl_integer_at(L, -1, from);
  lua_pop(L, 1);
  return value;
}

void pl_check_not_negative(lua_State *L, place from) {
  lua_Integer value = 0;
  if (pl_test_whole(L, -1, &value) && value < 0)
    pl_type_error(L, -1, from, "non-negative number", NULL);
}

integer pl_size_field(lua_State *L, table_record *r, const char *name) {
  pl_check_not_negative(L, pl_push_field(L, r, name));
  lua_pop(L, 1);
  return pl_integer_field(L, r, name);
}

optional_integer pl_limit_at(lua_State *L, int index, place from, int sign) {
  const bool is_infinite =
      lua_type(L, index) == LUA_TNUMBER && lua_tonumber(L, index) * sign == HUGE_VAL;
  const bool is_extreme =
      lua_isinteger(L, index) && lua_tointeger(L, index) == (sign > 0 ? INT64_MAX : INT64_MIN);
  if (lua_isnil(L, index) || is_infinite || is_extreme) return (optional_integer){0};
  return (optional_integer){true, pl_integer_at(L, index, from)};
}

static _Noreturn void misspelt(lua_State *L, const table_record *r, const char *key,
                               const char *name) {
  pl_argument_error(L, r->argument, "%s %I has the field '%s'; did you mean '%s'?", r->noun,
                    r->number, key, name);
}

// Whether one letter added, left out or changed, or two neighbours swapped, makes the one the
// other.
static bool is_near(const char *a, const char *b) {
  while (*a && *a == *b) a++, b++;
  if (!*a || !*b) return strlen(a) + strlen(b) == 1;
  return !strcmp(a + 1, b) || !strcmp(a, b + 1) || !strcmp(a + 1, b + 1) ||
         (a[0] == b[1] && a[1] == b[0] && !strcmp(a + 2, b + 2));
}

void pl_check_spelling(lua_State *L, const table_record *r, const char *name,
                       const char *const *mistakes) {
  for (lua_pushnil(L); lua_next(L, r->index);) {
    lua_pop(L, 1);
    const char *const key = lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "";
    if (is_near(key, name) || mistakes[find_word(key, mistakes)]) misspelt(L, r, key, name);
  }
}

// A record may have fields of the caller's own, so a misspelling of this one would go unnoticed.
ref pl_presence_field(lua_State *L, table_record *r) {
  const place from = pl_push_field(L, r, "present");
  if (!lua_isnil(L, -1)) {
    const ref present = pl_formula_at(L, -1, from);
    lua_pop(L, 1);
    return present;
  }
  while (lua_next(L, r->index)) {
    lua_pop(L, 1);
    const char *const key = lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "";
    if (!strncmp(key, "pres", 4) || strstr(key, "present") || !strcmp(key, "optional"))
      misspelt(L, r, key, "present");
  }
  return REF_TRUE;
}
