// The iterator of `models`. Its user values are its solver and its options.
#include "search/enumeration.h"
#include "binding/solver.h"
#include "formula/walk.h"

enum { SOLVER = 1, OPTIONS_GIVEN = 2 };

typedef struct {
  enumeration listing;
  bool borrowed;
  const char *ended; // why, or null
  double seconds;    // spent so far: the limits hold for the whole enumeration
  uint64_t conflicts;
  model *last; // which has yet to be ruled out
} iterator;

static iterator *check_iterator(lua_State *L) {
  iterator *const it = pl_test_object(L, 1, TYPE_MODELS);
  if (!it) pl_type_error(L, 1, pl_argument(1), "iterator of models", NULL);
  return it;
}

static void end_iteration(lua_State *L, iterator *it, const char *why) {
  session **const solver =
      lua_getiuservalue(L, 1, SOLVER) == LUA_TUSERDATA ? lua_touserdata(L, -1) : NULL;
  lua_pop(L, 1);
  if (!it->ended) it->ended = why;
  pl_model_free(it->last);
  it->last = NULL;
  pl_enumeration_free(&it->listing, solver && it->borrowed ? *solver : NULL);
  if (!solver || it->borrowed) return;
  plsat_session_free(*solver);
  *solver = NULL;
}

static int iterator_close(lua_State *L) {
  end_iteration(L, check_iterator(L), "interrupted");
  return 0;
}

static int finish_step(lua_State *L, call *c) {
  iterator *const it = check_iterator(L);
  const query *const q = &c->query;
  it->seconds += pl_now() - q->job.started;
  it->conflicts += q->job.budget.conflicts;
  if (q->answer == ANSWER_SATISFIABLE && !it->ended) {
    pl_push_model(L, q->model);
    it->last = pl_model_share(q->model);
    return 1;
  }
  const bool complete = q->answer == ANSWER_UNSATISFIABLE;
  const char *const why = complete ? "complete" : pl_stop_name(q->job.stop);
  if (q->session) q->session->refuted = false;
  pl_query_end(&c->query);
  end_iteration(L, it, why);
  lua_pushnil(L);
  lua_pushstring(L, why);
  return complete ? (lua_pop(L, 1), 1) : 2;
}

static int iterator_next(lua_State *L) {
  iterator *const it = check_iterator(L);
  if (it->ended) return lua_pushnil(L), 1;
  lua_settop(L, 1);
  lua_getiuservalue(L, 1, SOLVER);
  lua_getiuservalue(L, 1, OPTIONS_GIVEN);
  call *const c = pl_new_session_call(L, 3, 2);
  query *const q = &c->query;
  session *const s = pl_session_at(L, 2);
  if (it->ended) return lua_pushnil(L), 1;
  if (it->last) pl_enumeration_rule_out(&it->listing, s, it->last);
  pl_check(L, q->ctx);
  pl_model_free(it->last);
  it->last = NULL;
  q->allowed.timeout -= it->seconds;
  if (q->allowed.conflicts != UNLIMITED)
    q->allowed.conflicts -= MIN(q->allowed.conflicts, it->conflicts);
  pl_keep(q->ctx, &q->assumed, it->listing.selector);
  pl_query_use_session(q, s);
  return pl_run_call(L, c, pl_search_model, finish_step);
}

static int iterator_status(lua_State *L) {
  const iterator *const it = check_iterator(L);
  lua_pushstring(L, it->ended ? it->ended : "running");
  return 1;
}

static void read_projection(lua_State *L, enumeration *listing) {
  const size_t count = pl_list_at(L, 2, pl_argument(2));
  for (lua_Integer i = 1; i <= (lua_Integer)count; i++) {
    const place from = pl_item(pl_argument(2), i);
    lua_rawgeti(L, 2, i);
    if (pl_test_object(L, -1, TYPE_INTEGER))
      pl_enumeration_add_number(listing, pl_integer_at(L, -1, from));
    else
      pl_keep(listing->ctx, &listing->formulas, pl_formula_at(L, -1, from));
    pl_check(L, listing->ctx);
    lua_pop(L, 1);
  }
}

// The solver is on top. The results suit a generic `for`, which closes the last of them as it ends.
static int push_iterator(lua_State *L, bool borrowed) {
  const int solver = lua_gettop(L);
  iterator *const it = pl_new_object(L, TYPE_MODELS, sizeof *it, 2);
  context *const ctx = pl_state(L)->ctx;
  it->borrowed = borrowed;
  pl_enumeration_init(&it->listing, ctx, borrowed);
  pl_check(L, ctx);
  lua_pushvalue(L, solver);
  lua_setiuservalue(L, -2, SOLVER);
  if (borrowed) {
    pl_copy_options(L, 3);
    lua_setiuservalue(L, -2, OPTIONS_GIVEN);
  }
  if (lua_isnil(L, 2)) {
    const session *const s = pl_session_at(L, solver);
    pl_list_variables(ctx, s->formulas.at, s->formulas.size, &it->listing.formulas);
    pl_check(L, ctx);
  } else {
    read_projection(L, &it->listing);
  }
  lua_pushnil(L);
  lua_pushnil(L);
  lua_pushvalue(L, -3);
  return 4;
}

int pl_solver_models(lua_State *L) {
  pl_session_at(L, 1);
  pl_new_call(L, 3, SEARCH_KEYS);
  lua_pushvalue(L, 1);
  return push_iterator(L, true);
}

static int models(lua_State *L) {
  const query *const q = &pl_new_call(L, 3, SOLVING_KEYS)->query;
  session *const s = pl_push_solver(L, q, 3);
  pl_session_add(s, pl_constraint_at(L, 1, pl_argument(1)));
  pl_check(L, s->ctx);
  return push_iterator(L, false);
}

int pl_open_enumeration(lua_State *L) {
  static const luaL_Reg metamethods[] = {{"__call", iterator_next},
                                         {"__close", iterator_close},
                                         {"__gc", iterator_close},
                                         {NULL, NULL}};
  static const luaL_Reg methods[] = {{"status", iterator_status}, {NULL, NULL}};
  static const luaL_Reg functions[] = {{"models", models}, {NULL, NULL}};
  pl_define_type(L, TYPE_MODELS, "plsat.models", metamethods, methods);
  pl_register(L, functions);
  return 0;
}
