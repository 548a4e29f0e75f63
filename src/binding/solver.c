// The session object. Its user values are its default options, and the assumptions of its last
// call, so that a core can give back the caller's own values.
#include "binding/solver.h"

enum { DEFAULTS = 1, LAST_ASSUMED = 2 };

static session **handle_at(lua_State *L, int index) {
  session **const handle = pl_test_object(L, index, TYPE_SOLVER);
  if (!handle) pl_type_error(L, index, pl_argument(1), "solver", NULL);
  return handle;
}

// A coroutine that was abandoned in the middle of a call lets go once it is collected.
session *pl_session_at(lua_State *L, int index) {
  context *const ctx = pl_enter(L);
  session *const *const handle = handle_at(L, index);
  if (*handle && (*handle)->lock.user) pl_collect_all(L);
  if (!*handle) pl_error(L, "attempt to use a closed solver");
  pl_lock_is_free(ctx, &(*handle)->lock, "solver");
  pl_check(L, ctx);
  return *handle;
}

static void push_copy(lua_State *L, int index) {
  index = lua_absindex(L, index);
  lua_newtable(L);
  for (lua_pushnil(L); lua_next(L, index); lua_rawset(L, -4)) {
    lua_pushvalue(L, -2);
    lua_insert(L, -2);
  }
}

void pl_copy_options(lua_State *L, int index) {
  if (!lua_istable(L, index)) {
    lua_pushnil(L);
    return;
  }
  push_copy(L, index);
  if (!pl_push_option(L, -1, OPTION_ASSUME)) return;
  push_copy(L, -1);
  lua_setfield(L, -3, "assume");
  lua_pop(L, 1);
}

session *pl_push_solver(lua_State *L, const query *q, int options) {
  session **const handle = pl_new_object(L, TYPE_SOLVER, sizeof(session *), 2);
  pl_copy_options(L, options);
  lua_setiuservalue(L, -2, DEFAULTS);
  *handle = pl_session_new(q->ctx, &q->choice, q->preferred, false);
  pl_check(L, q->ctx);
  return *handle;
}

static int solver_new(lua_State *L) {
  pl_push_solver(L, &pl_new_call(L, 1, SOLVING_KEYS)->query, 1);
  return 1;
}

call *pl_new_session_call(lua_State *L, int options, int index) {
  call *const c = pl_new_call(L, options, SEARCH_KEYS);
  unsigned missing = SEARCH_KEYS;
  for (option o = 0; o < OPTIONS && lua_istable(L, options); o++) {
    if (!pl_push_option(L, options, o)) continue;
    missing &= ~KEY(o);
    lua_pop(L, 1);
  }
  lua_getiuservalue(L, index, DEFAULTS);
  lua_pushvalue(L, c->index);
  pl_read_options(L, c->index + 1, options, missing);
  lua_settop(L, c->index);
  return c;
}

static call *begin_call(lua_State *L, int options) {
  pl_session_at(L, 1);
  call *const c = pl_new_session_call(L, options, 1);
  if (lua_istable(L, options) && pl_push_option(L, options, OPTION_ASSUME))
    push_copy(L, -1);
  else
    lua_pushnil(L);
  lua_setiuservalue(L, 1, LAST_ASSUMED);
  lua_settop(L, c->index);
  return c;
}

static int solver_solve(lua_State *L) {
  call *const c = begin_call(L, 2);
  pl_query_use_session(&c->query, pl_session_at(L, 1));
  return pl_run_call(L, c, pl_search_model, pl_finish_model);
}

static int optimise(lua_State *L, bool maximize) {
  call *const c = begin_call(L, 3);
  pl_read_objective(L, c, 2, maximize);
  pl_query_use_session(&c->query, pl_session_at(L, 1));
  return pl_run_call(L, c, pl_search_optimum, pl_finish_optimum);
}

static int solver_minimize(lua_State *L) { return optimise(L, false); }
static int solver_maximize(lua_State *L) { return optimise(L, true); }

// Adds all the formulas or none.
static int solver_add(lua_State *L) {
  pl_session_at(L, 1);
  const int count = lua_gettop(L) - 1;
  for (int i = 2; i <= count + 1; i++) {
    if (pl_test_object(L, i, TYPE_FORMULA) && pl_check_formula(L, i)) continue;
    pl_push_formula(L, pl_constraint_at(L, i, pl_argument(i)));
    lua_replace(L, i);
  }
  session *const s = pl_session_at(L, 1);
  if (RESERVE(s->ctx, s->formulas, s->formulas.size + (size_t)count) &&
      RESERVE(s->ctx, s->depths, s->depths.size + (size_t)count))
    for (int i = 2; i <= count + 1; i++) pl_session_add(s, pl_check_formula(L, i));
  pl_check(L, s->ctx);
  lua_settop(L, 1);
  return 1;
}

static int change_scope(lua_State *L, void (*change)(session *)) {
  session *const s = pl_session_at(L, 1);
  change(s);
  pl_check(L, s->ctx);
  lua_settop(L, 1);
  return 1;
}

static int solver_push(lua_State *L) { return change_scope(L, pl_session_push); }
static int solver_pop(lua_State *L) { return change_scope(L, pl_session_pop); }

// The core keeps the order of the assumptions, so one pass matches it with the caller's values.
static int solver_core(lua_State *L) {
  const session *const s = pl_session_at(L, 1);
  if (!s->refuted)
    pl_error(L, "there is no core, because the last call did not answer \"unsatisfiable\"");
  const size_t count = s->core_formulas.size;
  ref *const core = lua_newuserdatauv(L, count * sizeof *core, 0);
  for (size_t i = 0; *handle_at(L, 1) && i < MIN(count, s->core_formulas.size); i++)
    core[i] = s->core_formulas.at[i];
  if (!*handle_at(L, 1) || s->core_formulas.size != count)
    pl_error(L, "a finalizer has used the solver meanwhile");
  const bool known = lua_getiuservalue(L, 1, LAST_ASSUMED) == LUA_TTABLE;
  pl_push_formulas(L, core, count);
  ref f = REF_FALSE;
  for (lua_Integer from = 1, to = 0;
       known && to < (lua_Integer)count && lua_rawgeti(L, -2, from) != LUA_TNIL; from++) {
    if (pl_test_formula(L, -1, &f) && f == core[to])
      lua_rawseti(L, -2, ++to);
    else
      lua_pop(L, 1);
  }
  if (lua_isnil(L, -1)) lua_pop(L, 1);
  return 1;
}

static void load_all(void *argument) {
  const query *const q = argument;
  pl_session_load(q->session, NULL, 0);
}

static int finish_stats(lua_State *L, call *c) {
  const session *const s = c->query.session;
  if (!s) pl_error(L, "attempt to use a closed solver");
  const struct {
    const char *name;
    uint64_t value;
  } figures[] = {{"variables", s->encoder.sink.variables},
                 {"clauses", s->encoder.sink.clause_count},
                 {"conflicts", s->conflicts},
                 {"solves", s->calls}};
  lua_newtable(L);
  for (size_t i = 0; i < sizeof figures / sizeof *figures; i++) {
    pl_push_wide(L, figures[i].value);
    lua_setfield(L, -2, figures[i].name);
  }
  return 1;
}

// Encodes what is waiting first, so that the figures cover all that has been added.
static int solver_stats(lua_State *L) {
  pl_session_at(L, 1);
  lua_settop(L, 1);
  call *const c = pl_new_call(L, 2, 0);
  session *const s = pl_session_at(L, 1);
  const bool refuted = s->refuted;
  pl_query_use_session(&c->query, s);
  s->refuted = refuted;
  c->query.job.patient = true;
  return pl_run_call(L, c, load_all, finish_stats);
}

static int solver_close(lua_State *L) {
  session **const handle = handle_at(L, 1);
  plsat_session_free(*handle);
  *handle = NULL;
  return 0;
}

int pl_open_solver(lua_State *L) {
  static const luaL_Reg metamethods[] = {
      {"__close", solver_close}, {"__gc", solver_close}, {NULL, NULL}};
  static const luaL_Reg methods[] = {{"add", solver_add},
                                     {"push", solver_push},
                                     {"pop", solver_pop},
                                     {"solve", solver_solve},
                                     {"core", solver_core},
                                     {"minimize", solver_minimize},
                                     {"maximize", solver_maximize},
                                     {"models", pl_solver_models},
                                     {"stats", solver_stats},
                                     {"close", solver_close},
                                     {NULL, NULL}};
  static const luaL_Reg functions[] = {{"solver", solver_new}, {NULL, NULL}};
  pl_define_type(L, TYPE_SOLVER, "plsat.solver", metamethods, methods);
  pl_register(L, functions);
  return 0;
}
