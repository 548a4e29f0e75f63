#include "binding/maxsat.h"

#include "binding/parts.h"
#include "binding/solver.h"
#include "binding/weights.h"

// Reads a list whose items are formulas or {formula, weight} pairs.
static void read_soft(lua_State *L, int index, int argument, soft_list *out) {
  context *const ctx = pl_state(L)->ctx;
  const place of_list = {argument, "'soft'", 0};
  const size_t count = pl_list_at(L, index, of_list);
  const int top = lua_gettop(L);
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 5); i++) {
    const place from = pl_item(of_list, i);
    if (lua_rawgeti(L, index, i) == LUA_TTABLE) {
      if (pl_list_at(L, -1, from) != 2)
        pl_argument_error(L, argument, "a pair {formula, weight} expected at index %I of 'soft'",
                          i);
      lua_rawgeti(L, -1, 2);
      pl_read_weight(L, from, &out->weights);
      lua_rawgeti(L, -2, 1);
    } else {
      pl_weights_add_whole(ctx, &out->weights, 1);
    }
    const ref f = pl_formula_at(L, -1, from);
    if (pl_ok(ctx)) pl_keep(ctx, &out->formulas, f);
    lua_settop(L, top);
  }
}

void pl_read_statement(lua_State *L, int argument, int hard_index, int soft_index, ref_array *hard,
                       soft_list *soft) {
  if (!lua_isnil(L, hard_index))
    pl_keep(pl_state(L)->ctx, hard,
            pl_constraint_at(L, hard_index, (place){argument, "'hard'", 0}));
  if (!lua_isnil(L, soft_index)) read_soft(L, soft_index, argument, soft);
}

void pl_read_maxsat(lua_State *L, maxsat_question *q, int hard_index, int soft_index) {
  context *const ctx = q->query.object.ctx;
  const query_options *const options = &q->query.options;
  optimiser *const o = q->optimiser = pl_optimiser_new(ctx, &options->choice, options->preferred);
  if (!o) return;
  pl_read_statement(L, 1, hard_index, soft_index, &o->hard, &o->soft);
  pl_keep_all(ctx, &o->hard, options->assumed.at, options->assumed.size);
}

int pl_finish_maxsat(lua_State *L, call *c) {
  static const char *const statuses[] = {[ANSWER_UNKNOWN] = "unknown",
                                         [ANSWER_SATISFIABLE] = "feasible",
                                         [ANSWER_UNSATISFIABLE] = "unsatisfiable",
                                         [ANSWER_OPTIMAL] = "optimal"};
  const query *const q = c->query;
  const maxsat_question *const asked = (const maxsat_question *)q;
  lua_createtable(L, 0, 5);
  lua_pushstring(L, statuses[q->answer]);
  lua_setfield(L, -2, "status");
  if (q->answer == ANSWER_UNSATISFIABLE) return 1;

  if (q->answer != ANSWER_OPTIMAL) {
    lua_pushstring(L, pl_stop_name(q->job.stop));
    lua_setfield(L, -2, "reason");
  }
  if (q->started)
    pl_push_cost(L, &asked->lower_bound, asked->places);
  else // until every weight has been read, nothing bounds the cost
    lua_pushnumber(L, -HUGE_VAL);
  lua_setfield(L, -2, "lower_bound");
  if (!asked->found.model) return 1;

  pl_push_cost(L, &asked->cost, asked->places);
  lua_setfield(L, -2, "cost");
  pl_push_object(L, TYPE_MODEL, asked->found.model, 0);
  lua_setfield(L, -2, "model");
  return 1;
}

static void check_one_table(lua_State *L, int argument, const char *expected) {
  if (!lua_istable(L, argument))
    pl_type_error(L, argument, pl_argument(argument), lua_pushfstring(L, "table with %s", expected),
                  NULL);
  if (!lua_isnoneornil(L, argument + 1))
    pl_argument_error(L, argument + 1, "the options go in the same table as %s", expected);
}

static int maxsat(lua_State *L, UNUSED context *ctx) {
  check_one_table(L, 1, "'hard' and 'soft'");
  maxsat_question *const q =
      pl_new_call(L, &pl_maxsat_kind, 1, SOLVING_KEYS | KEY(OPTION_HARD) | KEY(OPTION_SOFT));
  if (!q) return 0;
  call *const c = pl_call_after(L, 1);
  if (!pl_push_option(L, 1, OPTION_HARD)) lua_pushnil(L);
  if (!pl_push_option(L, 1, OPTION_SOFT)) lua_pushnil(L);
  pl_read_maxsat(L, q, c->index + 1, c->index + 2);
  return pl_run_call(L, c, pl_finish_maxsat);
}

static int solver_maxsat(lua_State *L, context *ctx) {
  session *const s = pl_session_at(L, 1);
  if (!s) return 0;
  check_one_table(L, 2, "'soft'");
  maxsat_question *const q = pl_begin_method(L, &pl_maxsat_kind, 2, KEY(OPTION_SOFT));
  if (!q || !pl_session_is_free(s)) return 0;

  optimiser *const o = q->optimiser = pl_optimiser_new(ctx, &s->choice, s->preferred);
  if (!o) return 0;
  if (pl_push_option(L, 2, OPTION_SOFT)) read_soft(L, lua_gettop(L), 2, &o->soft);
  pl_keep_all(ctx, &o->hard, q->query.options.assumed.at, q->query.options.assumed.size);
  pl_maxsat_ask_session(q, s);
  return pl_run_call(L, pl_call_after(L, 2), pl_finish_maxsat);
}

int pl_open_maxsat(lua_State *L) {
  static const entry of_solver[] = {{"maxsat", solver_maxsat, MAKES_CALL, .arguments = 2}, {NULL}};
  pl_add_methods(L, TYPE_SOLVER, of_solver);
  static const entry functions[] = {{"maxsat", maxsat, MAKES_CALL, .arguments = 1}, {NULL}};
  pl_register(L, functions);
  return 0;
}
