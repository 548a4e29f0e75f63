#include "binding/projections.h"

#include "query/projection.h"

int pl_place_of_options(lua_State *L) {
  if (!lua_istable(L, 2) || lua_rawlen(L, 2) || !lua_isnoneornil(L, 3)) return 3;
  lua_pushnil(L);
  if (!lua_next(L, 2)) return 3;
  const bool is_named = lua_type(L, -2) == LUA_TSTRING;
  lua_pop(L, 2);
  return is_named ? 2 : 3;
}

bool pl_read_projection(lua_State *L, int options, ref_array *out) {
  context *const ctx = pl_state(L)->ctx;
  if (options == 2 || lua_isnil(L, 2)) return false;
  const size_t count = pl_list_at(L, 2, pl_argument(2));
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 3); i++) {
    const place from = pl_item(pl_argument(2), i);
    lua_rawgeti(L, 2, i);
    const bool is_integer = pl_test_handle(L, -1, TYPE_INTEGER);
    pl_project_onto(ctx, out,
                    is_integer ? pl_integer_at(L, -1, from)
                               : pl_integer_of(pl_formula_at(L, -1, from)));
    lua_pop(L, 1);
  }
  return true;
}
