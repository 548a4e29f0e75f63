#include "binding/maxsat.h"

// A weight past a Lua integer is a decimal string, as costs are.
static wide weight_on_top(lua_State *L, place from) {
  lua_Integer whole = 0;
  if (pl_test_whole(L, -1, &whole)) return whole;
  const char *digit = lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "";
  const bool negative = *digit == '-';
  wide weight = 0;
  for (digit += negative; *digit >= '0' && *digit <= '9' && weight < UINT64_MAX; digit++)
    weight = 10 * weight + (*digit - '0');
  if (*digit || weight <= LUA_MAXINTEGER) pl_type_error(L, -1, from, "whole weight", NULL);
  return negative ? -weight : weight;
}

// A list of formulas, and of pairs of a formula and its weight.
static void read_soft(lua_State *L, int index, int argument, soft_list *out) {
  context *const ctx = pl_state(L)->ctx;
  const place of_list = {argument, "'soft'", 0};
  const size_t count = pl_list_at(L, index, of_list);
  const int top = lua_gettop(L);
  for (lua_Integer i = 1; i <= (lua_Integer)count; i++) {
    const place from = pl_item(of_list, i);
    wide weight = 1;
    if (lua_rawgeti(L, index, i) == LUA_TTABLE) {
      if (pl_list_at(L, -1, from) != 2)
        pl_argument_error(L, argument, "a pair {formula, weight} expected at index %I of 'soft'",
                          i);
      lua_rawgeti(L, -1, 2);
      weight = weight_on_top(L, from);
      lua_rawgeti(L, -2, 1);
    }
    pl_soft_add(ctx, out, pl_formula_at(L, -1, from), weight);
    pl_check(L, ctx);
    lua_settop(L, top);
  }
}

optimiser *pl_read_maxsat(lua_State *L, call *c, int argument, int hard, int soft) {
  query *const q = &c->query;
  optimiser *const o = q->optimiser = pl_optimiser_new(q->ctx, &q->choice, q->preferred);
  pl_check(L, q->ctx);
  if (!lua_isnil(L, hard))
    pl_keep(q->ctx, &o->hard, pl_constraint_at(L, hard, (place){argument, "'hard'", 0}));
  for (size_t i = 0; i < q->assumed.size; i++) pl_keep(q->ctx, &o->hard, q->assumed.at[i]);
  pl_check(L, q->ctx);
  if (!lua_isnil(L, soft)) read_soft(L, soft, argument, &o->soft);
  return o;
}

int pl_finish_maxsat(lua_State *L, call *c) {
  static const char *const statuses[] = {[ANSWER_UNKNOWN] = "unknown",
                                         [ANSWER_SATISFIABLE] = "feasible",
                                         [ANSWER_UNSATISFIABLE] = "unsatisfiable",
                                         [ANSWER_OPTIMAL] = "optimal"};
  const query *const q = &c->query;
  lua_createtable(L, 0, 5);
  lua_pushstring(L, statuses[q->answer]);
  lua_setfield(L, -2, "status");
  if (q->answer == ANSWER_UNSATISFIABLE) return 1;
  pl_push_wide(L, q->lower_bound);
  lua_setfield(L, -2, "lower_bound");
  if (q->answer != ANSWER_OPTIMAL) {
    lua_pushstring(L, pl_stop_name(q->job.stop));
    lua_setfield(L, -2, "reason");
  }
  if (!q->model) return 1;
  pl_push_wide(L, q->cost);
  lua_setfield(L, -2, "cost");
  pl_push_model(L, q->model);
  lua_setfield(L, -2, "model");
  return 1;
}

static int maxsat(lua_State *L) {
  if (!lua_istable(L, 1)) pl_type_error(L, 1, pl_argument(1), "table with 'hard' and 'soft'", NULL);
  if (!lua_isnoneornil(L, 2))
    pl_argument_error(L, 2, "the options go in the same table as 'hard' and 'soft'");
  call *const c = pl_new_call(L, 1, SOLVING_KEYS | KEY(OPTION_HARD) | KEY(OPTION_SOFT));
  if (!pl_push_option(L, 1, OPTION_HARD)) lua_pushnil(L);
  if (!pl_push_option(L, 1, OPTION_SOFT)) lua_pushnil(L);
  pl_read_maxsat(L, c, 1, c->index + 1, c->index + 2);
  return pl_run_call(L, c, pl_search_maxsat, pl_finish_maxsat);
}

int pl_open_maxsat(lua_State *L) {
  static const luaL_Reg functions[] = {{"maxsat", maxsat}, {NULL, NULL}};
  pl_register(L, functions);
  return 0;
}
