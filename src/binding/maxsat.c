#include "binding/maxsat.h"

#include "binding/parts.h"
#include "binding/rule_names.h"
#include "binding/solver.h"
#include "binding/weights.h"

// Reads a formula, an integer, or a pair of either and its weight, from the top of the stack.
static void read_soft_rule(lua_State *L, place from, soft_rules *out) {
  context *const ctx = pl_state(L)->ctx;
  if (lua_istable(L, -1)) {
    if (pl_list_at(L, -1, from) != 2)
      pl_argument_error(L, from.argument, "a pair {formula, weight} expected%s",
                        pl_describe_place(L, from));
    lua_rawgeti(L, -1, 2);
    pl_read_weight(L, from, &out->weights);
    lua_rawgeti(L, -2, 1);
  } else {
    pl_weights_add_whole(ctx, &out->weights, 1);
  }
  if (pl_test_handle(L, -1, TYPE_INTEGER))
    pl_add_soft_integer(ctx, out, pl_integer_at(L, -1, from));
  else
    pl_add_soft_formula(ctx, out, pl_formula_at(L, -1, from));
}

// In a list, these names come from a misplaced brace far more often than from a wish.
static void check_for_options(lua_State *L, int index, int argument) {
  static const char *const options[] = {"hard", "timeout", "conflicts", "assume",
                                        "hint", "solver",  "seed",      NULL};
  for (const char *const *name = options; *name && lua_rawlen(L, index); name++, lua_pop(L, 1)) {
    lua_pushstring(L, *name);
    if (lua_rawget(L, index) != LUA_TNIL)
      pl_argument_error(L, argument,
                        "the list for 'soft' has the key '%s', which belongs beside 'soft'", *name);
  }
}

// Pushes the sorted keys of the table, or nil if it is a list.
static void read_soft(lua_State *L, int index, int argument, soft_rules *out) {
  context *const ctx = pl_state(L)->ctx;
  const place of_table = {argument, "'soft'", 0};
  if (!lua_istable(L, index)) pl_type_error(L, index, of_table, "table", NULL);
  lua_pushliteral(L, "n");
  if (lua_rawget(L, index) == LUA_TNUMBER && lua_rawlen(L, index))
    pl_list_at(L, index, of_table); // from `table.pack`
  lua_pop(L, 1);
  check_for_options(L, index, argument);

  size_t count = pl_count_rules(L, index, of_table);
  const bool is_list = count == lua_rawlen(L, index);
  if (is_list)
    lua_pushnil(L);
  else
    count = pl_push_sorted_names(L, index, argument);
  const int names = lua_gettop(L);
  for (lua_Integer i = 1; i <= (lua_Integer)count && pl_tick(ctx, 5); i++, lua_settop(L, names)) {
    pl_push_name(L, names, i);
    const place from = pl_place_of_name(L, names + 1, of_table);
    lua_pushvalue(L, names + 1);
    lua_rawget(L, index);
    read_soft_rule(L, from, out);
  }
}

static void read_hard(lua_State *L, int argument, int index, ref_array *hard) {
  if (!lua_isnil(L, index))
    pl_keep(pl_state(L)->ctx, hard, pl_constraint_at(L, index, (place){argument, "'hard'", 0}));
}

// A Lua error must find the rules in a handle, and a call that is never run serves as one.
bool pl_read_statement(lua_State *L, int argument, int hard_index, int soft_index, ref_array *hard,
                       soft_list *soft, integer *cost) {
  context *const ctx = pl_state(L)->ctx;
  read_hard(L, argument, hard_index, hard);
  if (lua_isnil(L, soft_index)) return false;
  const int top = lua_gettop(L);
  maxsat_question *const holder = pl_make_call(L, &pl_maxsat_kind, top + 1, 0);
  if (!holder) return false;
  read_soft(L, soft_index, argument, &holder->rules);
  const bool is_summed = cost && pl_sum_soft_rules(ctx, &holder->rules, hard, cost);
  if (!is_summed) pl_state_soft_rules(ctx, &holder->rules, hard, soft);
  pl_close_handle((void **)&pl_call_after(L, top + 1)->query);
  lua_settop(L, top);
  return is_summed;
}

// The names of the rules become the input of the call at `call_index`.
static void read_cost(lua_State *L, maxsat_question *q, int index, int argument, int call_index) {
  q->has_rules = true;
  if (lua_isnil(L, index)) return;
  read_soft(L, index, argument, &q->rules);
  lua_setiuservalue(L, call_index, CALL_INPUT);
  pl_charge_soft_rules(&q->rules, q->optimiser);
}

void pl_read_maxsat(lua_State *L, maxsat_question *q, int hard_index, int soft_index) {
  context *const ctx = q->query.object.ctx;
  const query_options *const options = &q->query.options;
  optimiser *const o = q->optimiser = pl_optimiser_new(ctx, &options->choice, options->preferred);
  if (!o) return;
  read_hard(L, 1, hard_index, &o->hard);
  read_cost(L, q, soft_index, 1, hard_index - 1);
  pl_keep_all(ctx, &o->hard, options->assumed.at, options->assumed.size);
}

static void push_costs(lua_State *L, const call *c, const maxsat_question *q) {
  context *const ctx = pl_state(L)->ctx;
  lua_getiuservalue(L, c->index, CALL_INPUT);
  const int names = lua_gettop(L);
  lua_newtable(L);
  for (size_t i = 0; i < q->amounts.size && pl_ok(ctx); i++) {
    if (!q->amounts.at[i] || !q->rules.weights.at[i]) continue;
    bigint *const cost = &pl_state(L)->number.digits;
    pl_push_name(L, names, (lua_Integer)i + 1);
    pl_cost_of_rule(ctx, &q->rules, i, q->amounts.at[i], cost);
    pl_push_cost(L, cost, q->rules.weights.places);
    lua_rawset(L, -3);
  }
  lua_remove(L, names);
}

int pl_finish_maxsat(lua_State *L, call *c) {
  static const char *const statuses[] = {[ANSWER_UNKNOWN] = "unknown",
                                         [ANSWER_SATISFIABLE] = "feasible",
                                         [ANSWER_UNSATISFIABLE] = "unsatisfiable",
                                         [ANSWER_OPTIMAL] = "optimal"};
  const query *const q = c->query;
  const maxsat_question *const asked = (const maxsat_question *)q;
  lua_createtable(L, 0, 5);
  lua_pushstring(L, statuses[q->answer]);
  lua_setfield(L, -2, "status");
  if (q->answer == ANSWER_UNSATISFIABLE) return 1;

  if (q->answer != ANSWER_OPTIMAL) {
    lua_pushstring(L, pl_stop_name(q->job.stop));
    lua_setfield(L, -2, "reason");
  }
  if (q->started)
    pl_push_cost(L, &asked->lower_bound, asked->places);
  else // until every weight has been read, nothing bounds the cost
    lua_pushnumber(L, -HUGE_VAL);
  lua_setfield(L, -2, "lower_bound");
  if (!asked->found.model) return 1;

  pl_push_cost(L, &asked->cost, asked->places);
  lua_setfield(L, -2, "cost");
  pl_push_model(L, q, asked->found.model);
  lua_setfield(L, -2, "model");
  if (!asked->has_rules) return 1;
  push_costs(L, c, asked);
  lua_setfield(L, -2, "costs");
  return 1;
}

static void check_one_table(lua_State *L, int argument, const char *expected) {
  if (!lua_istable(L, argument))
    pl_type_error(L, argument, pl_argument(argument), lua_pushfstring(L, "table with %s", expected),
                  NULL);
  if (!lua_isnoneornil(L, argument + 1))
    pl_argument_error(L, argument + 1, "the options go in the same table as %s", expected);
}

static int maxsat(lua_State *L, UNUSED context *ctx) {
  check_one_table(L, 1, "'hard' and 'soft'");
  maxsat_question *const q =
      pl_new_call(L, &pl_maxsat_kind, 1, SOLVING_KEYS | KEY(OPTION_HARD) | KEY(OPTION_SOFT));
  if (!q) return 0;
  call *const c = pl_call_after(L, 1);
  if (!pl_push_option(L, 1, OPTION_HARD)) lua_pushnil(L);
  if (!pl_push_option(L, 1, OPTION_SOFT)) lua_pushnil(L);
  pl_read_maxsat(L, q, c->index + 1, c->index + 2);
  return pl_run_call(L, c, pl_finish_maxsat);
}

static int solver_maxsat(lua_State *L, context *ctx) {
  session *const s = pl_session_at(L, 1);
  if (!s) return 0;
  check_one_table(L, 2, "'soft'");
  maxsat_question *const q = pl_begin_method(L, &pl_maxsat_kind, 2, KEY(OPTION_SOFT));
  if (!q || !pl_session_is_free(s)) return 0;

  optimiser *const o = q->optimiser = pl_optimiser_new(ctx, &s->choice, s->preferred);
  if (!o) return 0;
  if (!pl_push_option(L, 2, OPTION_SOFT)) lua_pushnil(L);
  read_cost(L, q, lua_gettop(L), 2, pl_call_after(L, 2)->index);
  pl_keep_all(ctx, &o->hard, q->query.options.assumed.at, q->query.options.assumed.size);
  pl_maxsat_ask_session(q, s);
  return pl_run_call(L, pl_call_after(L, 2), pl_finish_maxsat);
}

int pl_open_maxsat(lua_State *L) {
  static const entry of_solver[] = {{"maxsat", solver_maxsat, MAKES_CALL, .arguments = 2}, {NULL}};
  pl_add_methods(L, TYPE_SOLVER, of_solver);
  static const entry functions[] = {{"maxsat", maxsat, MAKES_CALL, .arguments = 1}, {NULL}};
  pl_register(L, functions);
  return 0;
}
