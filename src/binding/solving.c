// The paper's solve, sat, minimize and maximize.
#include "binding/solving.h"

#include "binding/parts.h"

int pl_finish_model(lua_State *L, call *c) {
  const solve_question *const q = (const solve_question *)c->query;
  const answer found = q->query.answer;
  if (q->answer_only && found != ANSWER_UNKNOWN)
    lua_pushboolean(L, found == ANSWER_SATISFIABLE);
  else if (found == ANSWER_SATISFIABLE)
    pl_push_model(L, &q->query, q->model);
  else
    return pl_push_failure(L, &q->query);
  return 1;
}

// Pushes the values of the criteria in the best model, or their bounds.
static void push_criteria(lua_State *L, const optimum_question *q, bool bounds) {
  if (q->is_list) lua_createtable(L, (int)q->criteria.size, 0);
  for (size_t i = 0; i < q->criteria.size; i++) {
    const criterion c = q->criteria.at[i];
    pl_push_wide(L, bounds ? c.bound : pl_evaluate_integer(q->model, c.value));
    if (q->is_list) lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}

// The bound assumes that every undecided bit takes its best value.
static void push_bound_of_bits(lua_State *L, const optimum_question *q) {
  ref *const bits = lua_newuserdatauv(L, q->bits.size * sizeof *bits, 0);
  for (size_t i = 0; i < q->bits.size; i++)
    bits[i] = i < q->open_bits ? pl_truth(q->maximize) : q->bits.at[i];
  pl_push_number_of(L, q->model, bits, q->bits.size);
  lua_remove(L, -2);
}

int pl_finish_optimum(lua_State *L, call *c) {
  const optimum_question *const q = (const optimum_question *)c->query;
  if (!q->model) {
    const int results = pl_push_failure(L, &q->query);
    if (q->query.answer == ANSWER_UNSATISFIABLE) return results;
  } else {
    if (q->criteria.size)
      push_criteria(L, q, false);
    else
      pl_push_number_of(L, q->model, q->bits.at, q->bits.size);
    pl_push_model(L, &q->query, q->model);
  }

  lua_pushstring(L,
                 q->query.answer == ANSWER_OPTIMAL ? "optimal" : pl_stop_name(q->query.job.stop));
  // There is no bound if the objective was not fully read, or if it is bits and there is no model.
  if (!q->query.started || (!q->model && !q->criteria.size)) return 3;
  if (q->criteria.size)
    push_criteria(L, q, true);
  else
    push_bound_of_bits(L, q);
  return 4;
}

// The handle's user value is a copy of the list.
static int lexicographic(lua_State *L, context *ctx) {
  size_t count = 0;
  const integer *const items = pl_integers_at(L, 1, pl_argument(1), &count);
  if (!count && pl_ok(ctx)) pl_argument_error(L, 1, "the list is empty");
  pl_new_handle(L, TYPE_LEXICOGRAPHIC, 0, 1);
  lua_createtable(L, (int)count, 0);
  for (size_t i = 0; i < count && pl_ok(ctx); i++) {
    pl_push_integer(L, items[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_setiuservalue(L, -2, 1);
  return 1;
}

void pl_read_objective(lua_State *L, int argument, optimum_question *q) {
  const place from = pl_argument(argument);
  if (lua_istable(L, argument)) {
    const bool has_integer = lua_rawgeti(L, argument, 1) && pl_test_handle(L, -1, TYPE_INTEGER);
    if (has_integer)
      pl_type_error(
          L, -1, pl_item(from, 1), "formula",
          "a list is of bits; for several integers use plsat.lexicographic or plsat.linear");
    lua_pop(L, 1);
    pl_keep_formulas(L, argument, from, &q->bits);
  } else if (pl_test_handle(L, argument, TYPE_INTEGER)) {
    pl_optimum_add_criterion(q, pl_integer_at(L, argument, from));
  } else if (pl_test_handle(L, argument, TYPE_LEXICOGRAPHIC)) {
    size_t count = 0;
    lua_getiuservalue(L, argument, 1);
    const integer *const items = pl_integers_at(L, -1, from, &count);
    for (size_t i = 0; i < count; i++) pl_optimum_add_criterion(q, items[i]);
    q->is_list = true;
    lua_pop(L, 2);
  } else {
    pl_type_error(L, argument, from, "list of bits or integer", NULL);
  }
}

static int ask_for_model(lua_State *L, bool answer_only) {
  solve_question *const q = pl_new_call(L, &pl_solve_kind, 2, SOLVING_KEYS);
  if (!q) return 0;
  q->answer_only = answer_only;
  q->query.options.names_models = !answer_only || q->query.options.has_check;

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
  optimum_question *const q =
      pl_new_call(L, &pl_optimum_kind, 3, SOLVING_KEYS | KEY(OPTION_ON_MODEL));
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
  static const entry functions[] = {{"solve", solve, MAKES_CALL, .arguments = 2},
                                    {"sat", sat, MAKES_CALL, .arguments = 2},
                                    {"minimize", minimize, MAKES_CALL, .arguments = 3},
                                    {"maximize", maximize, MAKES_CALL, .arguments = 3},
                                    {"solvers", solvers},
                                    {"lexicographic", lexicographic, .arguments = 1},
                                    {NULL}};
  static const entry none[] = {{NULL}};
  pl_define_type(L, TYPE_LEXICOGRAPHIC, "plsat.lexicographic", none, NULL);
  pl_register(L, functions);
  return 0;
}
