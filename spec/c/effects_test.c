// The host of effects.lua. It lets the script run the engine for a given work, without some of its
// subsolvers or presolve steps.
//   effects_test [PATTERN]    prints the work that each matching case takes, with and without its
//   part
#include <math.h>

#include "binding/constraints.h"
#include "binding/nesting.h"
#include "binding/values.h"
#include "check.h"
#include "engine/engine.h"
#include "leaving_out.h"
#include "states.h"

// run(rules, objective, left_out, work, goal) minimises until the problem is decided or a solution
// costs at most the goal, which may be nil. It gives the work that took, or nil if `work` was too
// little, and then the best cost or nil.
static int run(lua_State *L) {
  context *const ctx = plsat_lua_context(L);
  const integer objective = pl_integer_at(L, 2, pl_argument(2));
  formulation problem = {.constant = objective.low};
  pl_set_objective(ctx, &problem, objective.atom);
  pl_keep(ctx, &problem.hard, pl_constraint_at(L, 1, pl_argument(1)));
  tuning reduced = pl_default_tuning;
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
  pl_engine_free(e);
  pl_formulation_free(ctx, &problem);
  ctx->tuning = NULL;
  ctx->budget = NULL;
  CHECK(pl_ok(ctx));

  is_done ? lua_pushinteger(L, (lua_Integer)work) : lua_pushnil(L);
  b.has_solution ? lua_pushinteger(L, (lua_Integer)b.upper) : lua_pushnil(L);
  return 2;
}

static void set_names(lua_State *L) {
  lua_Integer count = 0;
  lua_newtable(L);
  for (size_t i = 0; i < SUBSOLVERS; i++) {
    lua_pushstring(L, pl_subsolvers[i]->name);
    lua_rawseti(L, -2, ++count);
  }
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
  lua_pushstring(L, count > 1 ? arguments[1] : NULL);
  lua_setglobal(L, "PATTERN");
  const bool failed = luaL_dofile(L, "spec/c/effects.lua");
  if (failed) fprintf(stderr, "%s\n", lua_tostring(L, -1));
  lua_close(L);
  return failed;
}
