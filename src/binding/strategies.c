// Reads the option `search`.
#include "binding/options.h"
#include "binding/records.h"
#include "formula/integer.h"

static void read_stage(lua_State *L, table_record *r, strategy *out) {
  static const char *const fields[] = {"over", "pick", "try", NULL};
  context *const ctx = pl_state(L)->ctx;
  pl_check_fields(L, r, 0, fields);
  const item_order pick = (item_order)pl_word_field(L, r, "pick", pl_pick_names);
  const value_order first_try = (value_order)pl_word_field(L, r, "try", pl_try_names);

  const place from = pl_push_field(L, r, "over");
  const lua_Integer count = (lua_Integer)pl_list_at(L, -1, from);
  for (lua_Integer i = 1; i <= count && pl_tick(ctx, 5); i++) {
    ref f = REF_FALSE;
    lua_rawgeti(L, -1, i);
    const bool is_formula = pl_test_formula(L, -1, &f);
    pl_strategy_add_item(ctx, out,
                         is_formula ? pl_integer_of(f) : pl_integer_at(L, -1, pl_item(from, i)));
    lua_pop(L, 1);
  }
  PUSH(ctx, out->stages, (stage){(uint32_t)out->items.size, pick, first_try});
}

void pl_read_strategy(lua_State *L, int argument, strategy *out) {
  const place from = {argument, "'search'", 0};
  if (!lua_istable(L, -1)) pl_type_error(L, -1, from, "list of stages", NULL);
  table_record whole = {lua_gettop(L), argument, "'search'"};
  const lua_Integer count = (lua_Integer)lua_rawlen(L, -1);
  pl_check_fields(L, &whole, count, (const char *const[]){"strict", NULL});
  out->is_strict = pl_boolean_field(L, &whole, "strict");

  for (lua_Integer i = 1; i <= count && pl_tick(pl_state(L)->ctx, 20); i++) {
    table_record r = pl_push_record(L, whole.index, from, "stage", i);
    read_stage(L, &r, out);
    lua_settop(L, whole.index);
  }
}
