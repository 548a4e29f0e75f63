#include "binding/statistics.h"

#include "binding/int64.h"
#include "binding/parts.h"

void pl_set_count(lua_State *L, const char *name, uint64_t count) {
  pl_push_wide(L, count);
  lua_setfield(L, -2, name);
}

static void set_size(lua_State *L, const char *name, model_size size) {
  lua_newtable(L);
  pl_set_count(L, "booleans", size.booleans);
  pl_set_count(L, "integers", size.integers);
  pl_set_count(L, "clauses", size.clauses);
  pl_set_count(L, "constraints", size.constraints);
  pl_set_count(L, "components", size.components);
  lua_setfield(L, -2, name);
}

static void push_with_seconds(lua_State *L, double seconds) {
  lua_newtable(L);
  lua_pushnumber(L, (lua_Number)seconds);
  lua_setfield(L, -2, "seconds");
}

static int give_text(lua_State *L) {
  lua_pushvalue(L, lua_upvalueindex(1));
  return 1;
}

// It takes a copy, because a finalizer may make another call while the tables are built.
void pl_push_statistics(lua_State *L, statistics shown) {
  push_with_seconds(L, shown.seconds);
  pl_set_count(L, "conflicts", shown.conflicts);
  set_size(L, "before", shown.before);
  set_size(L, "after", shown.after);
  lua_newtable(L);
  for (size_t i = 0; i < shown.count; i++) {
    const subsolver_statistics s = shown.subsolvers[i];
    push_with_seconds(L, s.seconds);
    lua_pushstring(L, s.name);
    lua_setfield(L, -2, "name");
    pl_set_count(L, "work", s.work);
    pl_set_count(L, "solutions", s.solutions);
    pl_set_count(L, "bounds", s.bounds);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_setfield(L, -2, "subsolvers");

  char table[STATISTICS_TEXT_SIZE];
  lua_newtable(L);
  lua_pushstring(L, pl_format_statistics(&shown, "", table));
  lua_pushcclosure(L, give_text, 1);
  lua_setfield(L, -2, "__tostring");
  lua_setmetatable(L, -2);
}

static int stats(lua_State *L, context *ctx) {
  pl_push_statistics(L, ctx->statistics);
  return 1;
}

int pl_open_statistics(lua_State *L) {
  static const entry functions[] = {{"stats", stats}, {NULL}};
  pl_register(L, functions);
  return 0;
}
