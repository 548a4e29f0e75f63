// The session object. Its user values are its default options, and the assumptions of its last
// call, so that a core can give back the caller's own values.
#include "binding/solver.h"

#include "binding/parts.h"
#include "binding/solving.h"
#include "binding/statistics.h"

enum { DEFAULTS = 1, LAST_ASSUMED = 2 };

const question_kind pl_options_only = {sizeof(query)};

// Null once it has been closed or collected.
static session **handle_at(lua_State *L, int index) {
  session **const handle = pl_test_handle(L, index, TYPE_SOLVER);
  if (!handle) pl_type_error(L, index, pl_argument(1), "solver", NULL);
  return handle;
}

session *pl_session_at(lua_State *L, int index) {
  session *const s = *handle_at(L, index);
  if (!s) pl_error(L, "attempt to use a closed solver");
  return pl_session_is_free(s) ? pl_borrow(L, s) : NULL;
}

session *pl_push_solver(lua_State *L, int options, unsigned more) {
  const query *const q = pl_new_call(L, &pl_options_only, options, SOLVING_KEYS | more);
  if (!q) return NULL;
  session **const handle = pl_new_handle(L, TYPE_SOLVER, sizeof(session *), 2);
  pl_copy_options(L, options);
  lua_setiuservalue(L, -2, DEFAULTS);
  return *handle = pl_hand_out(
             pl_session_new(q->object.ctx, &q->options.choice, q->options.preferred, false));
}

static int solver_new(lua_State *L, UNUSED context *ctx) {
  pl_push_solver(L, 1, GOAL_KEYS);
  return 1;
}

void pl_push_defaults(lua_State *L, int index) { lua_getiuservalue(L, index, DEFAULTS); }

void pl_add_defaults(lua_State *L, int options, int index) {
  unsigned missing =
      SEARCH_KEYS | (pl_call_after(L, options)->query->kind->optimises ? GOAL_KEYS : 0);
  for (option o = 0; o < OPTIONS && lua_istable(L, options); o++) {
    if (!pl_push_option(L, options, o)) continue;
    missing &= ~KEY(o);
    lua_pop(L, 1);
  }

  pl_push_defaults(L, index);
  pl_add_options(L, pl_call_after(L, options), lua_gettop(L), options, missing);
}

void *pl_begin_method(lua_State *L, const question_kind *kind, int options, unsigned more) {
  void *const question = pl_new_call(L, kind, options, SEARCH_KEYS | more);
  if (question) pl_add_defaults(L, options, 1);
  if (lua_istable(L, options) && pl_push_option(L, options, OPTION_ASSUME))
    pl_copy_table(L, -1);
  else
    lua_pushnil(L);
  lua_setiuservalue(L, 1, LAST_ASSUMED);
  return question;
}

static int solver_solve(lua_State *L, UNUSED context *ctx) {
  session *const s = pl_session_at(L, 1);
  solve_question *const q = s ? pl_begin_method(L, &pl_solve_kind, 2, 0) : NULL;
  if (!q) return 0;
  pl_query_ask_session(&q->query, s, NULL);
  return pl_run_call(L, pl_call_after(L, 2), pl_finish_model);
}

static int optimise(lua_State *L, bool maximize) {
  session *const s = pl_session_at(L, 1);
  optimum_question *const q =
      s ? pl_begin_method(L, &pl_optimum_kind, 3, KEY(OPTION_ON_MODEL)) : NULL;
  if (!q) return 0;
  q->maximize = maximize;
  pl_read_objective(L, 2, q);
  pl_query_ask_session(&q->query, s, NULL);
  return pl_run_call(L, pl_call_after(L, 3), pl_finish_optimum);
}

static int solver_minimize(lua_State *L, UNUSED context *ctx) { return optimise(L, false); }
static int solver_maximize(lua_State *L, UNUSED context *ctx) { return optimise(L, true); }

static int solver_add(lua_State *L, context *ctx) {
  enum { FEW = 8 }; // most calls add one, and then need no userdata
  session *const s = pl_session_at(L, 1);
  if (!s) return 0;
  const int count = lua_gettop(L) - 1;
  ref few[FEW];
  ref *const formulas = count <= FEW ? few : lua_newuserdatauv(L, (size_t)count * sizeof(ref), 0);
  for (int i = 0; i < count && pl_ok(ctx); i++)
    formulas[i] = pl_constraint_at(L, i + 2, pl_argument(i + 2));

  if (pl_session_is_free(s)) pl_session_add(s, formulas, (size_t)count);
  lua_pushvalue(L, 1);
  return 1;
}

static int change_scope(lua_State *L, void (*change)(session *)) {
  session *const s = pl_session_at(L, 1);
  if (s) change(s);
  lua_settop(L, 1);
  return 1;
}

static int solver_push(lua_State *L, UNUSED context *ctx) {
  return change_scope(L, pl_session_push);
}
static int solver_pop(lua_State *L, UNUSED context *ctx) { return change_scope(L, pl_session_pop); }

// The core keeps the order of the assumptions, so one pass matches it with the caller's values.
static void restore_given_values(lua_State *L, const ref *core, size_t count) {
  const int list = lua_gettop(L);
  const bool known = lua_getiuservalue(L, 1, LAST_ASSUMED) == LUA_TTABLE;
  ref f = REF_FALSE;
  for (lua_Integer from = 1, to = 0;
       known && to < (lua_Integer)count && lua_rawgeti(L, list + 1, from) != LUA_TNIL; from++) {
    if (pl_test_formula(L, -1, &f) && pl_same(f, core[to]))
      lua_rawseti(L, list, ++to);
    else
      lua_pop(L, 1);
  }
  lua_settop(L, list);
}

static int solver_core(lua_State *L, UNUSED context *ctx) {
  const session *const s = pl_session_at(L, 1);
  if (!s) return 0;
  const size_t count = s->core_formulas.size;
  ref *const core = lua_newuserdatauv(L, count * sizeof *core, 0);
  if (!s->refuted || s->core_formulas.size != count) // a finalizer may have used it meanwhile
    pl_error(L, "there is no core, because the last call did not answer \"unsatisfiable\"");

  for (size_t i = 0; i < count; i++) core[i] = s->core_formulas.at[i];
  pl_push_formulas(L, core, count);
  restore_given_values(L, core, count);
  return 1;
}

static void load_all(void *question) {
  pl_session_load(((const query *)question)->session, NULL, 0);
}

static int finish_stats(lua_State *L, call *c) {
  const session *const s = c->query->session;
  if (!s || s->closed) pl_error(L, "attempt to use a closed solver");
  const uint64_t variables = s->encoder.sink.variables, clause_count = s->encoder.sink.clause_count;
  pl_push_statistics(L, s->statistics);
  pl_set_count(L, "variables", variables);
  pl_set_count(L, "clauses", clause_count);
  pl_set_count(L, "conflicts", s->conflicts);
  pl_set_count(L, "solves", s->calls);
  return 1;
}

// Encodes what is waiting first, so that the figures cover all that has been added.
static int solver_stats(lua_State *L, UNUSED context *ctx) {
  static const question_kind kind = {sizeof(query), load_all, .patient = true};
  session *const s = pl_session_at(L, 1);
  lua_settop(L, 1);
  query *const q = s ? pl_new_call(L, &kind, 2, 0) : NULL;
  if (!q) return 0;
  pl_query_use_session(q, s, NULL);
  return pl_run_call(L, pl_call_after(L, 2), finish_stats);
}

static int solver_close(lua_State *L, context *ctx) {
  pl_session_close(*handle_at(L, 1));
  return pl_finalize_object(L, ctx);
}

int pl_open_solver(lua_State *L) {
  static const entry metamethods[] = {
      {"__close", solver_close, ONLY_FREES}, {"__gc", pl_finalize_object, ONLY_FREES}, {NULL}};
  static const entry methods[] = {{"add", solver_add, .arguments = ANY_NUMBER},
                                  {"push", solver_push, .arguments = 1},
                                  {"pop", solver_pop, .arguments = 1},
                                  {"solve", solver_solve, MAKES_CALL, .arguments = 2},
                                  {"core", solver_core, .arguments = 1},
                                  {"minimize", solver_minimize, MAKES_CALL, .arguments = 3},
                                  {"maximize", solver_maximize, MAKES_CALL, .arguments = 3},
                                  {"stats", solver_stats, MAKES_CALL, .arguments = 1},
                                  {"close", solver_close, ONLY_FREES},
                                  {NULL}};
  static const entry functions[] = {{"solver", solver_new, MAKES_CALL, .arguments = 1}, {NULL}};
  pl_define_type(L, TYPE_SOLVER, "plsat.solver", metamethods, methods);
  pl_register(L, functions);
  return 0;
}
