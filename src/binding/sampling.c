#include "binding/hints.h"
#include "binding/parts.h"
#include "binding/projections.h"
#include "binding/solver.h"
#include "query/sample.h"

#define SAMPLE_KEYS (KEY(OPTION_WEIGHTS) | KEY(OPTION_UNIFORM))

static int finish_sample(lua_State *L, call *c) {
  const sample_question *const q = (const sample_question *)c->query;
  if (q->query.answer != ANSWER_SATISFIABLE) return pl_push_failure(L, &q->query);
  pl_push_model(L, &q->query, q->model);
  return 1;
}

static void read_question(lua_State *L, sample_question *q, int options) {
  q->is_over_all = !pl_read_projection(L, options, &q->over) || !lua_rawlen(L, 2);
  if (lua_istable(L, options) && pl_push_option(L, options, OPTION_WEIGHTS))
    pl_read_weights(L, (place){options, "'weights'", 0}, &q->weights);

  q->is_uniform = pl_flag_option(L, options, OPTION_UNIFORM);
}

static int sample(lua_State *L, UNUSED context *ctx) {
  const int options = pl_place_of_options(L);
  sample_question *const q = pl_new_call(L, &pl_sample_kind, options, SOLVING_KEYS | SAMPLE_KEYS);
  if (!q) return 0;
  const ref f = pl_constraint_at(L, 1, pl_argument(1));
  read_question(L, q, options);
  pl_sample_choose_seed(q, NULL);
  pl_query_use_formula(&q->query, f, false);
  return pl_run_call(L, pl_call_after(L, options), finish_sample);
}

static int solver_sample(lua_State *L, UNUSED context *ctx) {
  const int options = pl_place_of_options(L);
  session *const s = pl_session_at(L, 1);
  sample_question *const q =
      s ? pl_begin_method(L, &pl_sample_kind, options, KEY(OPTION_SEED) | SAMPLE_KEYS) : NULL;
  if (!q) return 0;
  read_question(L, q, options);
  pl_sample_choose_seed(q, s);
  pl_query_ask_session(&q->query, s, NULL);
  return pl_run_call(L, pl_call_after(L, options), finish_sample);
}

int pl_open_sampling(lua_State *L) {
  static const entry of_solver[] = {{"sample", solver_sample, MAKES_CALL, .arguments = 3}, {NULL}};
  static const entry functions[] = {{"sample", sample, MAKES_CALL, .arguments = 3}, {NULL}};
  pl_add_methods(L, TYPE_SOLVER, of_solver);
  pl_register(L, functions);
  return 0;
}
