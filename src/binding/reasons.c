// `explain`, `relax` and `backbone`.
#include "binding/parts.h"
#include "binding/rule_names.h"
#include "binding/solver.h"
#include "binding/weights.h"

#include "query/backbone.h"
#include "query/explain.h"
#include "query/maxsat.h"

// The sorted keys are stored as the call's CALL_INPUT.
static int finish_explain(lua_State *L, call *c) {
  const explain_question *const q = (const explain_question *)c->query;
  const bool is_done = q->query.answer == ANSWER_UNSATISFIABLE;
  if (!is_done) {
    lua_pushnil(L);
    lua_pushstring(L, q->query.answer == ANSWER_SATISFIABLE ? "satisfiable"
                                                            : pl_stop_name(q->query.job.stop));
    if (!q->has_conflict) return 2;
  }

  lua_getiuservalue(L, c->index, CALL_INPUT);
  lua_createtable(L, (int)q->blamed.size, 0);
  for (size_t i = 0; i < q->blamed.size; i++) {
    lua_rawgeti(L, -2, (lua_Integer)q->blamed.at[i] + 1);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_remove(L, -2);
  return is_done ? 1 : 3;
}

// The options must be the argument after `table`.
static void read_rules(lua_State *L, int table, ref_array *rules) {
  context *const ctx = pl_state(L)->ctx;
  if (!lua_istable(L, table))
    pl_type_error(L, table, pl_argument(table), "table of named formulas", NULL);
  const size_t count = pl_push_sorted_names(L, table, table);
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 20); i++) {
    lua_rawgeti(L, -1, i);
    lua_pushvalue(L, -1);
    lua_rawget(L, table);
    ref given = REF_FALSE;
    if (!pl_test_formula(L, -1, &given)) {
      const char *const field = lua_pushfstring(L, "'%s'", luaL_tolstring(L, -2, NULL));
      given = pl_constraint_at(L, -3, (place){table, field, 0});
      lua_pop(L, 2);
    }
    pl_keep(ctx, rules, given);
    lua_pop(L, 2);
  }
  lua_setiuservalue(L, pl_call_after(L, table + 1)->index, CALL_INPUT);
}

static ref read_hard(lua_State *L, int options) {
  const bool has_hard = lua_istable(L, options) && pl_push_option(L, options, OPTION_HARD);
  return has_hard ? pl_constraint_at(L, -1, (place){options, "'hard'", 0}) : REF_TRUE;
}

#define EXPLAIN_KEYS (KEY(OPTION_HARD) | KEY(OPTION_SMALLEST))

static int explain(lua_State *L, UNUSED context *ctx) {
  explain_question *const q = pl_new_call(L, &pl_explain_kind, 2, SOLVING_KEYS | EXPLAIN_KEYS);
  if (!q) return 0;
  q->wants_smallest = pl_flag_option(L, 2, OPTION_SMALLEST);
  read_rules(L, 1, &q->rules);
  pl_query_use_formula(&q->query, read_hard(L, 2), false);
  return pl_run_call(L, pl_call_after(L, 2), finish_explain);
}

static int solver_explain(lua_State *L, context *ctx) {
  session *const s = pl_session_at(L, 1);
  explain_question *const q = s ? pl_begin_method(L, &pl_explain_kind, 3, EXPLAIN_KEYS) : NULL;
  if (!q) return 0;
  q->wants_smallest = pl_flag_option(L, 3, OPTION_SMALLEST);
  read_rules(L, 2, &q->rules);
  pl_keep(ctx, &q->query.options.assumed, read_hard(L, 3));
  pl_query_ask_session(&q->query, s, NULL);
  return pl_run_call(L, pl_call_after(L, 3), finish_explain);
}

static int finish_relax(lua_State *L, call *c) {
  const maxsat_question *const q = (const maxsat_question *)c->query;
  if (!q->found.model) return pl_push_failure(L, &q->query);
  lua_getiuservalue(L, c->index, CALL_INPUT);
  lua_newtable(L);
  lua_Integer dropped = 0;
  for (size_t i = 0; i < q->amounts.size; i++) {
    if (!q->amounts.at[i]) continue;
    lua_rawgeti(L, -2, (lua_Integer)i + 1);
    lua_rawseti(L, -2, ++dropped);
  }
  pl_push_model(L, &q->query, q->found.model);
  lua_pushstring(L,
                 q->query.answer == ANSWER_OPTIMAL ? "optimal" : pl_stop_name(q->query.job.stop));
  pl_push_cost(L, &q->lower_bound, q->places);
  return 4;
}

// Pushes the option `weights`, or an empty table. The options are the argument after `table`.
static void push_weights(lua_State *L, int table) {
  const int options = table + 1;
  if (!lua_istable(L, options) || !pl_push_option(L, options, OPTION_WEIGHTS)) lua_newtable(L);
  if (!lua_istable(L, -1))
    pl_type_error(L, -1, (place){options, "'weights'", 0}, "table of weights by name", NULL);
  const int weights = lua_gettop(L);
  const lua_Integer count = (lua_Integer)pl_push_sorted_names(L, weights, options);
  for (lua_Integer i = 1; i <= count; i++, lua_pop(L, 2)) {
    lua_rawgeti(L, weights + 1, i);
    lua_pushvalue(L, -1);
    if (lua_rawget(L, table) == LUA_TNIL)
      pl_argument_error(L, options, "'weights' has '%s', which is not the name of a rule",
                        luaL_tolstring(L, -2, NULL));
  }
  lua_settop(L, weights);
}

// Makes the question's optimiser, whose solver is that of `s`.
static void read_weighted_rules(lua_State *L, maxsat_question *q, int table, const session *s) {
  context *const ctx = q->query.object.ctx;
  optimiser *const o = q->optimiser = pl_optimiser_new(ctx, &s->choice, s->preferred);
  if (!o) return;
  read_rules(L, table, &o->soft.formulas);
  push_weights(L, table);
  lua_getiuservalue(L, pl_call_after(L, table + 1)->index, CALL_INPUT);
  const int names = lua_gettop(L), weights = names - 1;
  for (size_t i = 0; i < o->soft.formulas.size && pl_tick(ctx, 5); i++, lua_settop(L, names)) {
    pl_add_soft_formula(ctx, &q->rules, o->soft.formulas.at[i]);
    lua_rawgeti(L, names, (lua_Integer)i + 1);
    lua_pushvalue(L, -1);
    if (lua_rawget(L, weights) == LUA_TNIL) {
      pl_weights_add_whole(ctx, &o->soft.weights, 1);
      continue;
    }
    const place from = pl_place_of_name(L, names + 1, (place){table + 1, "'weights'", 0});
    lua_pushvalue(L, names + 2);
    pl_read_weight(L, from, &o->soft.weights);
    if (pl_ok(ctx) && LAST(o->soft.weights) <= 0)
      pl_type_error(L, -1, from, "positive weight", NULL);
  }
  pl_keep_all(ctx, &o->hard, q->query.options.assumed.at, q->query.options.assumed.size);
}

#define RELAX_KEYS (KEY(OPTION_HARD) | KEY(OPTION_WEIGHTS))

static int relax(lua_State *L, UNUSED context *ctx) {
  maxsat_question *const q = pl_new_call(L, &pl_relax_kind, 2, SOLVING_KEYS | RELAX_KEYS);
  if (!q) return 0;
  pl_query_use_formula(&q->query, read_hard(L, 2), false);
  if (q->query.session) read_weighted_rules(L, q, 1, q->query.session);
  if (q->optimiser) pl_session_formulas(q->query.session, &q->optimiser->hard);
  return pl_run_call(L, pl_call_after(L, 2), finish_relax);
}

static int solver_relax(lua_State *L, context *ctx) {
  session *const s = pl_session_at(L, 1);
  maxsat_question *const q = s ? pl_begin_method(L, &pl_relax_kind, 3, RELAX_KEYS) : NULL;
  if (!q) return 0;
  pl_keep(ctx, &q->query.options.assumed, read_hard(L, 3));
  if (!pl_session_is_free(s)) return 0;
  read_weighted_rules(L, q, 2, s);
  if (q->optimiser) pl_maxsat_ask_session(q, s);
  return pl_run_call(L, pl_call_after(L, 3), finish_relax);
}

static int finish_backbone(lua_State *L, call *c) {
  const backbone_question *const q = (const backbone_question *)c->query;
  if (q->query.answer != ANSWER_SATISFIABLE) return pl_push_failure(L, &q->query);
  pl_push_formulas(L, q->forced.at, q->forced.size);
  return 1;
}

static void read_candidates(lua_State *L, backbone_question *q) {
  q->is_over_all = lua_isnil(L, 2);
  for (lua_Integer i = 1; lua_istable(L, 2) && lua_rawgeti(L, 2, i) != LUA_TNIL; i++, lua_pop(L, 1))
    if (pl_test_handle(L, -1, TYPE_INTEGER))
      pl_type_error(L, -1, pl_item(pl_argument(2), i), "formula",
                    "'domains' gives the values that an integer has left");
  if (!q->is_over_all) pl_keep_formulas(L, 2, pl_argument(2), &q->candidates);
}

static int backbone(lua_State *L, UNUSED context *ctx) {
  backbone_question *const q = pl_new_call(L, &pl_backbone_kind, 3, SOLVING_KEYS);
  if (!q) return 0;
  pl_query_use_formula(&q->query, pl_constraint_at(L, 1, pl_argument(1)), false);
  read_candidates(L, q);
  return pl_run_call(L, pl_call_after(L, 3), finish_backbone);
}

static int solver_backbone(lua_State *L, UNUSED context *ctx) {
  session *const s = pl_session_at(L, 1);
  backbone_question *const q = s ? pl_begin_method(L, &pl_backbone_kind, 3, 0) : NULL;
  if (!q) return 0;
  read_candidates(L, q);
  pl_query_ask_session(&q->query, s, NULL);
  return pl_run_call(L, pl_call_after(L, 3), finish_backbone);
}

int pl_open_reasons(lua_State *L) {
  static const entry of_solver[] = {{"explain", solver_explain, MAKES_CALL, .arguments = 3},
                                    {"relax", solver_relax, MAKES_CALL, .arguments = 3},
                                    {"backbone", solver_backbone, MAKES_CALL, .arguments = 3},
                                    {NULL}};
  static const entry functions[] = {{"explain", explain, MAKES_CALL, .arguments = 2},
                                    {"relax", relax, MAKES_CALL, .arguments = 2},
                                    {"backbone", backbone, MAKES_CALL, .arguments = 3},
                                    {NULL}};
  pl_add_methods(L, TYPE_SOLVER, of_solver);
  pl_register(L, functions);
  return 0;
}
