// The paper's solve, sat, minimize and maximize.
#include "binding/call.h"

int pl_finish_model(lua_State *L, call *c) {
  if (c->query.answer != ANSWER_SATISFIABLE) return pl_push_failure(L, &c->query);
  pl_push_model(L, c->query.model);
  return 1;
}

static int finish_sat(lua_State *L, call *c) {
  if (c->query.answer == ANSWER_UNKNOWN) return pl_push_failure(L, &c->query);
  lua_pushboolean(L, c->query.answer == ANSWER_SATISFIABLE);
  return 1;
}

int pl_finish_optimum(lua_State *L, call *c) {
  const query *const q = &c->query;
  if (!q->model) {
    const int results = pl_push_failure(L, q);
    if (q->answer == ANSWER_UNSATISFIABLE) return results;
    lua_pushvalue(L, -1); // the third result is always the reason for stopping
    return results + 1;
  }
  if (q->has_objective) {
    const wide best = pl_evaluate_integer(q->model, q->objective);
    pl_check(L, q->ctx);
    pl_push_wide(L, best);
  } else {
    pl_push_number_of(L, q->model, q->items.at, q->items.size);
  }
  pl_push_model(L, q->model);
  lua_pushstring(L, q->answer == ANSWER_OPTIMAL ? "optimal" : pl_stop_name(q->job.stop));
  return 3;
}

void pl_read_objective(lua_State *L, call *c, int argument, bool maximize) {
  c->query.maximize = maximize;
  if (lua_istable(L, argument))
    pl_keep_formulas(L, argument, pl_argument(argument), &c->query.items);
  else if (pl_test_object(L, argument, TYPE_INTEGER))
    pl_query_set_objective(&c->query, pl_integer_at(L, argument, pl_argument(argument)));
  else
    pl_type_error(L, argument, pl_argument(argument), "list of bits or integer", NULL);
}

static int solve(lua_State *L) {
  call *const c = pl_new_call(L, 2, SOLVING_KEYS);
  pl_use_constraint(L, c, 1);
  return pl_run_call(L, c, pl_search_model, pl_finish_model);
}

static int sat(lua_State *L) {
  call *const c = pl_new_call(L, 2, SOLVING_KEYS);
  pl_use_constraint(L, c, 1);
  return pl_run_call(L, c, pl_search_sat, finish_sat);
}

static int optimise(lua_State *L, bool maximize) {
  call *const c = pl_new_call(L, 3, SOLVING_KEYS);
  pl_read_objective(L, c, 1, maximize);
  pl_use_constraint(L, c, 2);
  return pl_run_call(L, c, pl_search_optimum, pl_finish_optimum);
}

static int minimize(lua_State *L) { return optimise(L, false); }
static int maximize(lua_State *L) { return optimise(L, true); }

static int solvers(lua_State *L) {
  const char *const *const names = pl_solver_names();
  lua_newtable(L);
  for (lua_Integer i = 0; names[i]; i++) {
    lua_pushstring(L, names[i]);
    lua_rawseti(L, -2, i + 1);
  }
  return 1;
}

int pl_open_solving(lua_State *L) {
  static const luaL_Reg functions[] = {{"solve", solve},       {"sat", sat},
                                       {"minimize", minimize}, {"maximize", maximize},
                                       {"solvers", solvers},   {NULL, NULL}};
  pl_register(L, functions);
  return 0;
}
