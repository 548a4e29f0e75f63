// The paper's solve, sat, minimize and maximize.
#include "binding/solving.h"

#include "binding/parts.h"

int pl_finish_model(lua_State *L, call *c) {
  const solve_question *const q = (const solve_question *)c->query;
  const answer found = q->query.answer;
  if (q->answer_only && found != ANSWER_UNKNOWN)
    lua_pushboolean(L, found == ANSWER_SATISFIABLE);
  else if (found == ANSWER_SATISFIABLE)
    pl_push_object(L, TYPE_MODEL, q->model, 0);
  else
    return pl_push_failure(L, &q->query);
  return 1;
}

int pl_finish_optimum(lua_State *L, call *c) {
  const optimum_question *const q = (const optimum_question *)c->query;
  if (!q->model) {
    const int results = pl_push_failure(L, &q->query);
    if (q->query.answer == ANSWER_UNSATISFIABLE) return results;
    lua_pushvalue(L, -1); // the third result is always the reason for stopping
    return results + 1;
  }

  if (q->is_number)
    pl_push_wide(L, pl_evaluate_integer(q->model, q->number));
  else
    pl_push_number_of(L, q->model, q->objective.at, q->objective.size);
  pl_push_object(L, TYPE_MODEL, q->model, 0);
  lua_pushstring(L,
                 q->query.answer == ANSWER_OPTIMAL ? "optimal" : pl_stop_name(q->query.job.stop));
  return 3;
}

void pl_read_objective(lua_State *L, int argument, optimum_question *q) {
  if (lua_istable(L, argument))
    pl_keep_formulas(L, argument, pl_argument(argument), &q->objective);
  else if (pl_test_handle(L, argument, TYPE_INTEGER))
    pl_optimum_set_number(q, pl_integer_at(L, argument, pl_argument(argument)));
  else
    pl_type_error(L, argument, pl_argument(argument), "list of bits or integer", NULL);
}

static int ask_for_model(lua_State *L, bool answer_only) {
  solve_question *const q = pl_new_call(L, &pl_solve_kind, 2, SOLVING_KEYS);
  if (!q) return 0;
  q->answer_only = answer_only;

  const cnf *const given = pl_test_cnf(L, 1);
  if (given)
    pl_solve_use_cnf(q, given);
  else
    pl_query_use_formula(&q->query, pl_constraint_at(L, 1, pl_argument(1)), true);
  return pl_run_call(L, pl_call_after(L, 2), pl_finish_model);
}

static int solve(lua_State *L, UNUSED context *ctx) { return ask_for_model(L, false); }
static int sat(lua_State *L, UNUSED context *ctx) { return ask_for_model(L, true); }

static int optimise(lua_State *L, bool maximize) {
  optimum_question *const q = pl_new_call(L, &pl_optimum_kind, 3, SOLVING_KEYS);
  if (!q) return 0;
  q->maximize = maximize;
  pl_read_objective(L, 1, q);

  cnf *const given = pl_test_cnf(L, 2);
  if (given)
    pl_optimum_use_cnf(q, given);
  else
    pl_query_use_formula(&q->query, pl_constraint_at(L, 2, pl_argument(2)), true);
  return pl_run_call(L, pl_call_after(L, 3), pl_finish_optimum);
}

static int minimize(lua_State *L, UNUSED context *ctx) { return optimise(L, false); }
static int maximize(lua_State *L, UNUSED context *ctx) { return optimise(L, true); }

static int solvers(lua_State *L, UNUSED context *ctx) {
  const char *const *const names = pl_solver_names();
  lua_newtable(L);
  for (lua_Integer i = 0; names[i]; i++) {
    lua_pushstring(L, names[i]);
    lua_rawseti(L, -2, i + 1);
  }
  return 1;
}

int pl_open_solving(lua_State *L) {
  static const entry functions[] = {{"solve", solve},       {"sat", sat},
                                    {"minimize", minimize}, {"maximize", maximize},
                                    {"solvers", solvers},   {NULL}};
  pl_register(L, functions);
  return 0;
}
