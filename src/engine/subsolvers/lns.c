// The two subsolvers that only run large neighbourhood search, on Boolean components. One tries
// many small neighbourhoods under assumptions, on a solver that keeps what it learns. The other
// presolves a large neighbourhood, and gives it to a nested engine. For formulas there is also
// engine/submodel.
#include "engine/lns/driver.h"

static void search_with(worker *w, improver *solver) {
  lns search;
  if (pl_lns_open(&search, w, solver))
    while (pl_undecided(w) && pl_tick(w->ctx, 1)) pl_lns_step(&search, NULL);
  pl_lns_close(&search);
}

static void run_with_assumptions(worker *w) {
  improver solver;
  if (pl_improver_open(&solver, w, true)) {
    while (pl_catch_up(&solver) && !w->known.best) pl_improve(&solver, LIT_TRUE, UNLIMITED);
    search_with(w, &solver);
  }
  pl_oracle_close(&solver.oracle);
}

static void run_with_subproblems(worker *w) { search_with(w, NULL); }

// An external solver cannot be limited by conflicts, and would be started for every neighbourhood.
static double share(const worker *w) {
  const bool applies =
      pl_is_boolean(w) && pl_has_objective(w) && w->choice->kind != SOLVER_EXTERNAL;
  return applies ? pl_tuning(w->ctx)->share.idle : 0;
}

const subsolver pl_lns = {"lns", share, run_with_assumptions, NEEDS_PROGRAM};
const subsolver pl_subproblem_lns = {"subproblem_lns", share, run_with_subproblems,
                                     NEEDS_MATRIX | NEEDS_SOLUTION | NEEDS_TOP_LEVEL};
