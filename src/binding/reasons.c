// `explain` and `backbone`.
#include "binding/parts.h"
#include "binding/solver.h"

#include "query/backbone.h"
#include "query/explain.h"

#include <stdlib.h>
#include <string.h>

// A key of the table of constraints. The table of keys keeps its string alive.
typedef struct {
  const char *string; // null for a number
  lua_Number number;
  lua_Integer position;
} label;

static int compare_labels(const void *first, const void *second) {
  const label *const a = first, *const b = second;
  if (a->string && b->string) return strcmp(a->string, b->string);
  if (a->string || b->string) return a->string ? 1 : -1;
  return (a->number > b->number) - (a->number < b->number);
}

// Pushes the keys as a sorted list: the order of `next` differs between runs, and answers must not.
static size_t push_sorted_keys(lua_State *L, int table) {
  if (!lua_istable(L, table))
    pl_type_error(L, table, pl_argument(table), "table of named formulas", NULL);
  lua_Integer count = 0;
  lua_newtable(L);
  for (lua_pushnil(L); lua_next(L, table); lua_rawseti(L, -3, ++count)) {
    pl_check_rule_name(L, -2, table);
    lua_pop(L, 1);
    lua_pushvalue(L, -1);
  }

  label *const labels = lua_newuserdatauv(L, (size_t)count * sizeof *labels, 0);
  for (lua_Integer i = 0; i < count; i++) {
    const bool is_string = lua_rawgeti(L, -2, i + 1) == LUA_TSTRING;
    labels[i] =
        (label){is_string ? lua_tostring(L, -1) : NULL, is_string ? 0 : lua_tonumber(L, -1), i + 1};
    lua_pop(L, 1);
  }

  qsort(labels, (size_t)count, sizeof *labels, compare_labels);
  lua_createtable(L, (int)count, 0);
  for (lua_Integer i = 0; i < count; i++) {
    lua_rawgeti(L, -3, labels[i].position);
    lua_rawseti(L, -2, i + 1);
  }

  lua_replace(L, -3);
  lua_pop(L, 1);
  return (size_t)count;
}

// The sorted keys are stored as the call's CALL_INPUT.
static int finish_explain(lua_State *L, call *c) {
  const explain_question *const q = (const explain_question *)c->query;
  if (q->query.answer != ANSWER_UNSATISFIABLE) {
    lua_pushnil(L);
    lua_pushstring(L, q->query.answer == ANSWER_SATISFIABLE ? "satisfiable"
                                                            : pl_stop_name(q->query.job.stop));
    return 2;
  }

  lua_getiuservalue(L, c->index, CALL_INPUT);
  lua_createtable(L, (int)q->blamed.size, 0);
  for (size_t i = 0; i < q->blamed.size; i++) {
    lua_rawgeti(L, -2, (lua_Integer)q->blamed.at[i] + 1);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

// The options must be the argument after `table`.
static void read_rules(lua_State *L, explain_question *q, int table) {
  context *const ctx = q->query.object.ctx;
  const size_t count = push_sorted_keys(L, table);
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
    pl_keep(ctx, &q->rules, given);
    lua_pop(L, 2);
  }
  lua_setiuservalue(L, pl_call_after(L, table + 1)->index, CALL_INPUT);
}

static ref read_hard(lua_State *L, int options) {
  const bool has_hard = lua_istable(L, options) && pl_push_option(L, options, OPTION_HARD);
  return has_hard ? pl_constraint_at(L, -1, (place){options, "'hard'", 0}) : REF_TRUE;
}

static int explain(lua_State *L, UNUSED context *ctx) {
  explain_question *const q = pl_new_call(L, &pl_explain_kind, 2, SOLVING_KEYS | KEY(OPTION_HARD));
  if (!q) return 0;
  read_rules(L, q, 1);
  pl_query_use_formula(&q->query, read_hard(L, 2), false);
  return pl_run_call(L, pl_call_after(L, 2), finish_explain);
}

static int solver_explain(lua_State *L, context *ctx) {
  session *const s = pl_session_at(L, 1);
  explain_question *const q = s ? pl_begin_method(L, &pl_explain_kind, 3, KEY(OPTION_HARD)) : NULL;
  if (!q) return 0;
  read_rules(L, q, 2);
  pl_keep(ctx, &q->query.options.assumed, read_hard(L, 3));
  pl_query_ask_session(&q->query, s, NULL);
  return pl_run_call(L, pl_call_after(L, 3), finish_explain);
}

static int finish_backbone(lua_State *L, call *c) {
  const backbone_question *const q = (const backbone_question *)c->query;
  if (q->query.answer != ANSWER_SATISFIABLE) return pl_push_failure(L, &q->query);
  pl_push_formulas(L, q->forced.at, q->forced.size);
  return 1;
}

static void read_candidates(lua_State *L, backbone_question *q) {
  q->is_over_all = lua_isnil(L, 2);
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
                                    {"backbone", solver_backbone, MAKES_CALL, .arguments = 3},
                                    {NULL}};
  static const entry functions[] = {{"explain", explain, MAKES_CALL, .arguments = 2},
                                    {"backbone", backbone, MAKES_CALL, .arguments = 3},
                                    {NULL}};
  pl_add_methods(L, TYPE_SOLVER, of_solver);
  pl_register(L, functions);
  return 0;
}
