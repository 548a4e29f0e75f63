// The iterator of `models`. Its user values are its solver and its options.
#include "search/listing.h"
#include "binding/parts.h"
#include "binding/solver.h"

enum { SOLVER = 1, OPTIONS_GIVEN = 2 };

typedef struct {
  listing *listing;
  pace pace;
} iterator;

static iterator *check_iterator(lua_State *L) {
  iterator *const it = pl_test_handle(L, 1, TYPE_MODELS);
  if (!it) pl_type_error(L, 1, pl_argument(1), "iterator of models", NULL);
  return it;
}

static bool has_ended(const listing *l) { return !l || !l->session; }

static const char *status_of(const listing *l) {
  if (!has_ended(l)) return "running";
  return l && !l->stop ? "complete" : pl_stop_name(l ? l->stop : PLSAT_INTERRUPTED);
}

static int iterator_close(lua_State *L, UNUSED context *ctx) {
  listing *const l = check_iterator(L)->listing;
  if (l) pl_listing_end(l, PLSAT_INTERRUPTED);
  return 0;
}

static int finish_step(lua_State *L, call *c) {
  const list_question *const q = (const list_question *)c->query;
  listing *const l = q->listing;
  if (q->model && !has_ended(l)) {
    pace *const carried = &check_iterator(L)->pace;
    *carried = c->pace;
    carried->earlier_seconds = l->seconds;
    carried->earlier_conflicts = l->conflicts;
    pl_push_object(L, TYPE_MODEL, q->model, 0);
    return 1;
  }

  pl_listing_end(l, q->query.job.stop); // for a step that never started
  lua_pushnil(L);
  if (!l->stop) return 1;
  lua_pushstring(L, status_of(l));
  return 2;
}

static int iterator_next(lua_State *L, UNUSED context *ctx) {
  const iterator *const it = check_iterator(L);
  if (has_ended(it->listing)) return lua_pushnil(L), 1;
  listing *const l = pl_borrow(L, it->listing);
  lua_settop(L, 1);
  lua_getiuservalue(L, 1, SOLVER);
  lua_getiuservalue(L, 1, OPTIONS_GIVEN);

  list_question *const q = pl_new_session_call(L, &pl_list_kind, 3, 2, 0);
  if (!q || has_ended(l)) return lua_pushnil(L), 1;
  pl_list_use(q, l);
  call *const c = pl_call_after(L, 3);
  c->pace = it->pace;
  return pl_run_call(L, c, finish_step);
}

static int iterator_status(lua_State *L, UNUSED context *ctx) {
  lua_pushstring(L, status_of(check_iterator(L)->listing));
  return 1;
}

static void read_projection(lua_State *L, context *ctx, listing *l) {
  const size_t count = pl_list_at(L, 2, pl_argument(2));
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 3); i++) {
    const place from = pl_item(pl_argument(2), i);
    lua_rawgeti(L, 2, i);
    if (pl_test_handle(L, -1, TYPE_INTEGER))
      pl_listing_add_number(l, pl_integer_at(L, -1, from));
    else
      pl_keep(ctx, &l->formulas, pl_formula_at(L, -1, from));
    lua_pop(L, 1);
  }
}

// The solver is on top. The results suit a generic `for`, which closes the last of them as it ends.
static int push_iterator(lua_State *L, context *ctx, session *s, bool borrowed) {
  iterator *const it = pl_new_handle(L, TYPE_MODELS, sizeof *it, 2);
  lua_pushvalue(L, -2);
  lua_setiuservalue(L, -2, SOLVER);
  if (borrowed) {
    pl_copy_options(L, 3);
    lua_setiuservalue(L, -2, OPTIONS_GIVEN);
  }

  it->listing = pl_hand_out(pl_listing_new(s, borrowed));
  if (!it->listing) return 0;
  if (lua_isnil(L, 2))
    pl_listing_add_variables(it->listing);
  else
    read_projection(L, ctx, it->listing);

  lua_pushnil(L);
  lua_pushnil(L);
  lua_pushvalue(L, -3);
  return 4;
}

static int solver_models(lua_State *L, context *ctx) {
  session *const s = pl_session_at(L, 1);
  if (!s || !pl_new_call(L, &pl_options_only, 3, SEARCH_KEYS)) return 0;
  lua_pushvalue(L, 1);
  return push_iterator(L, ctx, s, true);
}

static int models(lua_State *L, context *ctx) {
  session *const s = pl_push_solver(L, 3);
  if (!s) return 0;
  const ref f = pl_constraint_at(L, 1, pl_argument(1));
  pl_session_add(s, &f, 1);
  return push_iterator(L, ctx, s, false);
}

int pl_open_listing(lua_State *L) {
  static const entry metamethods[] = {{"__call", iterator_next},
                                      {"__close", iterator_close, true},
                                      {"__gc", pl_finalize_object, true},
                                      {NULL}};
  static const entry methods[] = {{"status", iterator_status}, {NULL}};
  static const entry of_solver[] = {{"models", solver_models}, {NULL}};
  static const entry functions[] = {{"models", models}, {NULL}};
  pl_define_type(L, TYPE_MODELS, "plsat.models", metamethods, methods);
  pl_add_methods(L, TYPE_SOLVER, of_solver);
  pl_register(L, functions);
  return 0;
}
