#include "binding/variables.h"

enum {
  MOST = 1 << 29,            // what a solver can number
  LARGEST_RESERVE = 1 << 20, // so that a limit is met before a huge table is asked for
};

lua_Integer pl_check_list_length(lua_State *L) {
  const lua_Integer count = pl_whole_at(L, 1, pl_argument(1));
  if (count < 0 || count > MOST)
    pl_argument_error(L, 1, "the count must be from 0 to %d, got %I", MOST, count);
  return count;
}

int pl_push_variables(lua_State *L, lua_Integer count, const char *prefix, variable_maker *push,
                      const void *data) {
  state *const st = pl_state(L);
  lua_createtable(L, (int)MIN(count, LARGEST_RESERVE), 0);
  for (lua_Integer i = 1; i <= count && pl_ok(st->ctx); i++) {
    if (prefix) {
      pl_put(st->ctx, &st->scratch, prefix);
      pl_put_number(st->ctx, &st->scratch, i);
    }
    const bool is_named = prefix && pl_terminate(st->ctx, &st->scratch);
    const text name = st->scratch;
    st->scratch.size = 0;
    push(L, st->ctx, is_named ? &name : NULL, data);
    lua_rawseti(L, -2, i);
  }
  return 1;
}
