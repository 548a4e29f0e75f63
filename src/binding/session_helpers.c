// The helpers of the built-in scripts that work on sessions.
#include "binding/helpers.h"
#include "binding/solver.h"
#include "formula/walk.h"

#define SERIES_KEYS (SEARCH_KEYS | KEY(OPTION_CHECK))

// Pushes a table with the options of a single call. They come from the table at `given`, or else
// from the one at `defaults`. Either may be nil.
static void push_call_options(lua_State *L, int given, int defaults) {
  lua_newtable(L);
  for (option o = 0; o < OPTIONS; o++) {
    const bool is_set =
        KEY(o) & SERIES_KEYS && ((lua_istable(L, given) && pl_push_option(L, given, o)) ||
                                 (lua_istable(L, defaults) && pl_push_option(L, defaults, o)));
    if (is_set) lua_setfield(L, -2, pl_option_name(o));
  }
  pl_copy_options(L, -1);
}

// Its last argument is a script's options, at the position that they have in the script's own call.
// Returns a new solver, and the options for each of its calls.
static int new_solver(lua_State *L, UNUSED context *ctx) {
  const int options = lua_gettop(L);
  pl_check_keys(L, options, (SOLVING_KEYS | KEY(OPTION_CHECK)) & ~KEY(OPTION_PROOF));
  if (!pl_push_solver(L, options, KEY(OPTION_CHECK))) return 0;
  const int solver = lua_gettop(L);
  pl_push_defaults(L, solver);
  if (lua_istable(L, -1)) { // A hint is only for the first call.
    lua_pushnil(L);
    lua_setfield(L, -2, pl_option_name(OPTION_HINT));
  }
  push_call_options(L, options, options);
  lua_pushvalue(L, solver);
  lua_insert(L, -2);
  return 2;
}

// The same for a method, whose solver is the first argument. Returns only the options.
static int solver_options(lua_State *L, UNUSED context *ctx) {
  const int options = lua_gettop(L), argument = options - 1;
  if (!pl_test_handle(L, 1, TYPE_SOLVER))
    pl_type_error(L, 1, pl_argument(1), "solver", "call a method with ':'");
  if (!pl_session_at(L, 1)) return 0;
  query *const q = pl_new_call(L, &pl_options_only, options + 1, 0);
  if (!q) return 0;
  call *const c = pl_call_after(L, options + 1);
  pl_check_keys_at(L, options, argument, SERIES_KEYS);
  pl_read_options(L, options, argument, SERIES_KEYS, &q->options, &c->controls);
  pl_push_defaults(L, 1);
  push_call_options(L, options, lua_gettop(L));
  return 1;
}

// Its arguments are the number of the script's argument, the list `over`, a solver and an integer.
// Returns a copy of the list, or without one the variables of the other two.
static int projection(lua_State *L, context *ctx) {
  const place from = pl_argument((int)lua_tointeger(L, 1));
  lua_settop(L, 4);
  if (!lua_isnil(L, 2)) {
    const lua_Integer count = (lua_Integer)pl_list_at(L, 2, from);
    lua_createtable(L, (int)count, 0);
    for (lua_Integer i = 1; i <= count && pl_tick(ctx, 5); i++, lua_settop(L, 5)) {
      lua_rawgeti(L, 2, i);
      if (!pl_test_handle(L, -1, TYPE_INTEGER))
        pl_push_formula(L, pl_formula_at(L, -1, pl_item(from, i)));
      lua_rawseti(L, 5, i);
    }
    return 1;
  }

  // A call that is never run owns the list while a Lua error is possible.
  const session *const s = pl_session_at(L, 3);
  query *const holder = s ? pl_new_call(L, &pl_options_only, 5, 0) : NULL;
  if (!holder) return 0;
  ref_array roots = {0}, *const variables = &holder->options.assumed;
  const ref objective = pl_integer_at(L, 4, from).atom;
  pl_session_formulas(s, &roots);
  pl_keep(ctx, &roots, objective);
  pl_list_variables(ctx, roots.at, roots.size, variables);
  pl_drop_all(ctx, &roots);
  lua_createtable(L, (int)variables->size, 0);
  for (size_t i = 0; i < variables->size && pl_ok(ctx); i++) {
    if (pl_kind(ctx, variables->at[i]) == NODE_INTEGER)
      pl_push_integer(L, pl_own_integer(ctx, variables->at[i]));
    else
      pl_push_formula(L, variables->at[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

// A script's last refutation is of its own assumptions, so the user is not to see its core.
static int forget_core(lua_State *L, UNUSED context *ctx) {
  session *const *const handle = pl_test_handle(L, 1, TYPE_SOLVER);
  if (handle && *handle) (*handle)->refuted = false;
  return 0;
}

static int verdict(lua_State *L, UNUSED context *ctx) {
  return pl_push_formula(L, pl_verdict_at(L, 1));
}

// Returns an empty table that has the argument as its metatable.
static int object_with(lua_State *L, UNUSED context *ctx) {
  lua_newtable(L);
  lua_pushvalue(L, 1);
  lua_setmetatable(L, -2);
  return 1;
}

void pl_add_session_helpers(lua_State *L) {
  static const entry helpers[] = {{"new_solver", new_solver, MAKES_CALL, ANY_NUMBER},
                                  {"solver_options", solver_options, MAKES_CALL, ANY_NUMBER},
                                  {"projection", projection, MAKES_CALL, .arguments = 4},
                                  {"forget_core", forget_core, .arguments = 1},
                                  {"verdict", verdict, .arguments = 1},
                                  {"object", object_with, .arguments = 1},
                                  {NULL}};
  pl_register(L, helpers);
}
