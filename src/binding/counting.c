#include "query/counting.h"
#include "binding/parts.h"
#include "binding/projections.h"
#include "binding/solver.h"

static int finish_count(lua_State *L, call *c) {
  const count_question *const q = (const count_question *)c->query;
  int64_t count = 0;
  if (q->query.answer == ANSWER_UNKNOWN) return pl_push_failure(L, &q->query);
  if (pl_natural_fits(&q->count, &count))
    pl_push_wide(L, count);
  else
    lua_pushstring(L, q->digits.at);
  return 1;
}

static int count_models(lua_State *L, UNUSED context *ctx) {
  const int options = pl_place_of_options(L);
  count_question *const q = pl_new_call(L, &pl_count_kind, options, SOLVING_KEYS);
  if (!q) return 0;
  pl_query_use_formula(&q->query, pl_constraint_at(L, 1, pl_argument(1)), true);
  q->is_over_all = !pl_read_projection(L, options, &q->over);
  return pl_run_call(L, pl_call_after(L, options), finish_count);
}

static int solver_count_models(lua_State *L, UNUSED context *ctx) {
  const int options = pl_place_of_options(L);
  session *const s = pl_session_at(L, 1);
  count_question *const q = s ? pl_begin_method(L, &pl_count_kind, options, 0) : NULL;
  if (!q) return 0;
  q->is_over_all = !pl_read_projection(L, options, &q->over);
  pl_query_ask_session(&q->query, s, NULL);
  return pl_run_call(L, pl_call_after(L, options), finish_count);
}

int pl_open_counting(lua_State *L) {
  static const entry of_solver[] = {
      {"count_models", solver_count_models, MAKES_CALL, .arguments = 3}, {NULL}};
  static const entry functions[] = {{"count_models", count_models, MAKES_CALL, .arguments = 3},
                                    {NULL}};
  pl_add_methods(L, TYPE_SOLVER, of_solver);
  pl_register(L, functions);
  return 0;
}
