// The host of effects.lua and heuristics.lua. It lets a script run the engine for a given work,
// without some of its subsolvers or presolve steps.
//   effects_test SCRIPT [ARGUMENT]
#include <math.h>

#include "base/numbers.h"
#include "binding/constraints.h"
#include "binding/nesting.h"
#include "binding/values.h"
#include "check.h"
#include "engine/engine.h"
#include "small_tuning.h"
#include "states.h"

static void check_solution(context *ctx, engine *e, const formulation *problem, wide cost) {
  model *const m = pl_engine_model(e);
  CHECK(m && pl_check_model(m, problem->hard.at, problem->hard.size));
  CHECK(problem->constant + pl_evaluate_atom(m, problem->objective) <= cost && pl_ok(ctx));
  pl_release(m);
}

static void push_solutions(lua_State *L, const statistics *all) {
  lua_newtable(L);
  for (size_t i = 0; i < all->count; i++) {
    lua_pushinteger(L, (lua_Integer)all->subsolvers[i].solutions);
    lua_setfield(L, -2, all->subsolvers[i].name);
  }
}

// run(rules, objective, left_out, work, goal, seed) minimises until the problem is decided or a
// solution costs at most the goal, and checks the best solution. The last two may be nil, and a
// seed shrinks the tuning table. It returns the work that took, or nil if `work` was too little;
// the best cost or nil; the lower bound; and the number of solutions by each subsolver.
static int run(lua_State *L) {
  context *const ctx = plsat_lua_context(L);
  const integer objective = pl_integer_at(L, 2, pl_argument(2));
  formulation problem = {.constant = objective.low};
  pl_set_objective(ctx, &problem, objective.atom);
  pl_keep(ctx, &problem.hard, pl_constraint_at(L, 1, pl_argument(1)));
  tuning reduced = pl_default_tuning;
  const int64_t period = ctx->period;
  if (!lua_isnoneornil(L, 6)) use_small_tuning(ctx, &reduced, (uint64_t)lua_tointeger(L, 6), false);
  leave_out(&reduced, luaL_checkstring(L, 3));
  const uint64_t limit = (uint64_t)luaL_checknumber(L, 4);

  budget spent = {.pause_at = INFINITY, .conflict_limit = UNLIMITED};
  ctx->tuning = &reduced;
  ctx->budget = &spent;
  engine *const e =
      pl_engine_new(ctx, (engine_parameters){&problem, .choice = &(solver_choice){0}});
  uint64_t work = 0;
  bool is_done = false;
  engine_bounds b = {0};
  for (bool goes_on = true; goes_on && !is_done && work < limit;) {
    goes_on = pl_engine_advance(e, reduced.schedule.turn);
    work = 0;
    for (size_t i = 0; i < spent.statistics.count; i++) work += spent.statistics.subsolvers[i].work;
    b = pl_engine_bounds(e);
    is_done = b.is_refuted || (b.has_solution &&
                               b.upper <= (lua_isnoneornil(L, 5) ? b.lower : lua_tointeger(L, 5)));
  }
  if (b.has_solution) check_solution(ctx, e, &problem, b.upper);
  pl_engine_free(e);
  ctx->period = period;
  pl_formulation_free(ctx, &problem);
  ctx->tuning = NULL;
  ctx->budget = NULL;
  CHECK(pl_ok(ctx));

  is_done ? lua_pushinteger(L, (lua_Integer)work) : lua_pushnil(L);
  b.has_solution ? lua_pushinteger(L, (lua_Integer)b.upper) : lua_pushnil(L);
  lua_pushinteger(L, (lua_Integer)b.lower);
  push_solutions(L, &spent.statistics);
  return 4;
}

static void set_names(lua_State *L) {
  lua_Integer count = 0;
  lua_newtable(L);
  for (size_t i = 0; i < SUBSOLVERS; i++) {
    lua_pushstring(L, pl_subsolvers[i]->name);
    lua_rawseti(L, -2, ++count);
  }
  lua_pushstring(L, pl_submodel_lns.name); // The other heuristic has the name of a subsolver.
  lua_rawseti(L, -2, ++count);
  for (size_t i = 0; step_names[i]; i++) {
    lua_pushstring(L, step_names[i]);
    lua_rawseti(L, -2, ++count);
  }
  lua_setglobal(L, "PARTS");
}

int main(int count, char **arguments) {
  lua_State *const L = luaL_newstate();
  CHECK(L);
  luaL_openlibs(L);
  open_plsat(L);
  pl_push_state(L, pl_finalize_state); // The binding's functions find it in their upvalue.
  lua_pushcclosure(L, run, 1);
  lua_setglobal(L, "run");
  set_names(L);
  CHECK(count > 1);
  lua_pushstring(L, count > 2 ? arguments[2] : NULL);
  lua_setglobal(L, "ARGUMENT");
  const bool failed = luaL_dofile(L, arguments[1]);
  if (failed) fprintf(stderr, "%s\n", lua_tostring(L, -1));
  lua_close(L);
  return failed;
}
