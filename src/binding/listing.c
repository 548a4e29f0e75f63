// The user values of a `models` iterator are its solver, its options, and the call of its last step
// if that is reusable. Making a new call takes longer than finding a model.
#include "query/listing.h"
#include "binding/parts.h"
#include "binding/projections.h"
#include "binding/solver.h"
#include "query/projection.h"

enum { SOLVER = 1, OPTIONS_GIVEN, SPARE_CALL };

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
  if (q->query.answer == ANSWER_SATISFIABLE && !has_ended(l)) {
    pace *const carried = &check_iterator(L)->pace;
    *carried = c->pace;
    carried->earlier_seconds = l->seconds;
    carried->earlier_conflicts = l->conflicts;
    pl_push_model(L, &q->query, q->model);
    if (c->is_closed_at_end) return 1;
    lua_insert(L, c->index);
    lua_setiuservalue(L, 1, SPARE_CALL);
    return 1;
  }

  pl_listing_end(l, q->query.job.stop); // for a step that never started
  lua_pushnil(L);
  if (!l->stop) return 1;
  lua_pushstring(L, status_of(l));
  return 2;
}

// The spare call is removed while in use, as a finalizer may ask for a model meanwhile. Returns
// null after an error.
static call *push_call(lua_State *L) {
  lua_getiuservalue(L, 1, SPARE_CALL);
  call *const spare = lua_touserdata(L, -1);
  if (spare && spare->query) {
    lua_pushnil(L);
    lua_setiuservalue(L, 1, SPARE_CALL);
    spare->repeatable = !pl_state(L)->repeating;
    return spare;
  }

  if (!pl_make_call(L, &pl_list_kind, 3, SEARCH_KEYS)) return NULL;
  pl_add_defaults(L, 3, 2);
  return pl_call_after(L, 3);
}

static int iterator_next(lua_State *L, UNUSED context *ctx) {
  const iterator *const it = check_iterator(L);
  if (has_ended(it->listing)) return lua_pushnil(L), 1;
  listing *const l = pl_borrow(L, it->listing);
  lua_settop(L, 1);
  lua_getiuservalue(L, 1, SOLVER);
  lua_getiuservalue(L, 1, OPTIONS_GIVEN);

  call *const c = push_call(L);
  if (!c || has_ended(l)) return lua_pushnil(L), 1;
  pl_list_use((list_question *)c->query, l);
  c->pace = it->pace;
  return pl_run_call(L, c, finish_step);
}

static int iterator_status(lua_State *L, UNUSED context *ctx) {
  lua_pushstring(L, status_of(check_iterator(L)->listing));
  return 1;
}

// A listing's own solver has the options as its defaults, which do not include a check.
static void push_step_options(lua_State *L, bool borrowed) {
  if (borrowed) {
    pl_copy_options(L, 3);
  } else if (lua_istable(L, 3) && pl_push_option(L, 3, OPTION_CHECK)) {
    lua_newtable(L);
    lua_insert(L, -2);
    lua_setfield(L, -2, "check");
  } else {
    lua_pushnil(L);
  }
}

// The solver is on top. The results suit a generic `for`, which closes the last of them as it ends.
static int push_iterator(lua_State *L, session *s, bool borrowed) {
  iterator *const it = pl_new_handle(L, TYPE_MODELS, sizeof *it, SPARE_CALL);
  lua_pushvalue(L, -2);
  lua_setiuservalue(L, -2, SOLVER);
  push_step_options(L, borrowed);
  lua_setiuservalue(L, -2, OPTIONS_GIVEN);

  it->listing = pl_hand_out(pl_listing_new(s, borrowed));
  if (!it->listing) return 0;
  ref_array *const items = &it->listing->cursor.items;
  if (!pl_read_projection(L, 3, items)) pl_project_onto_all(s, items);

  lua_pushnil(L);
  lua_pushnil(L);
  lua_pushvalue(L, -3);
  return 4;
}

static int solver_models(lua_State *L, UNUSED context *ctx) {
  session *const s = pl_session_at(L, 1);
  if (!s || !pl_new_call(L, &pl_options_only, 3, SEARCH_KEYS | KEY(OPTION_CHECK))) return 0;
  lua_pushvalue(L, 1);
  return push_iterator(L, s, true);
}

static int models(lua_State *L, UNUSED context *ctx) {
  session *const s = pl_push_solver(L, 3, KEY(OPTION_CHECK));
  if (!s) return 0;
  const ref f = pl_constraint_at(L, 1, pl_argument(1));
  pl_session_add(s, &f, 1);
  return push_iterator(L, s, false);
}

int pl_open_listing(lua_State *L) {
  static const entry metamethods[] = {{"__call", iterator_next, MAKES_CALL},
                                      {"__close", iterator_close, ONLY_FREES},
                                      {"__gc", pl_finalize_object, ONLY_FREES},
                                      {NULL}};
  static const entry methods[] = {
      {"status", iterator_status, .arguments = 1}, {"close", iterator_close, ONLY_FREES}, {NULL}};
  static const entry of_solver[] = {{"models", solver_models, MAKES_CALL, .arguments = 3}, {NULL}};
  static const entry functions[] = {{"models", models, MAKES_CALL, .arguments = 3}, {NULL}};
  pl_define_type(L, TYPE_MODELS, "plsat.models", metamethods, methods);
  pl_add_methods(L, TYPE_SOLVER, of_solver);
  pl_register(L, functions);
  return 0;
}
