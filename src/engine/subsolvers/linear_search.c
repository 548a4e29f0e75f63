// Linear search from above (SAT-UNSAT search): clause learning under an ever lower bound on the
// objective. objective_search.h chooses the bounds.
#include "engine/improver.h"
#include "engine/objective_search.h"

typedef struct {
  objective_search steps;
  improver improver;
} search;

static answer improve_for(improver *p, uint64_t work) {
  theory *const t = p->oracle.backend->theory;
  t->work_limit = pl_work_done(t->ctx) + work;
  const answer found = pl_improve(p, LIT_TRUE, UNLIMITED);
  t->work_limit = UNLIMITED;
  return found;
}

static bool is_stalled(const improver *p, answer found) {
  const worker *const w = p->oracle.worker;
  return found == ANSWER_UNKNOWN && p->followed == w->known.upper && pl_undecided(w);
}

// Once no worker has found a better solution for a while, what is left may well be the proof, which
// the solver's own decisions are the likeliest to find. The solver then switches, at growing
// intervals, between staying near the best solution and focusing on its latest conflicts.
static answer seek_any_gain(improver *p) {
  const tuning *const tuned = pl_tuning(p->oracle.worker->ctx);
  theory *const t = p->oracle.backend->theory;
  answer found = improve_for(p, tuned->linear_search.patience);
  if (is_stalled(p, found)) t->strategy.share *= tuned->share.minor;
  for (uint64_t work = tuned->linear_search.patience; is_stalled(p, found); work += work / 4 + 1) {
    t->is_focused = true;
    t->follows_targets = false;
    found = improve_for(p, work);
    t->is_focused = false;
    pl_aim_at_best(p);
    if (is_stalled(p, found)) found = improve_for(p, work);
  }
  return found;
}

static bool synchronise(objective_search *steps) {
  improver *const p = &((search *)steps)->improver;
  if (!pl_catch_up(p)) return false;
  steps->lower = pl_steps(p, p->oracle.worker->known.lower);
  steps->upper = pl_steps(p, p->followed);
  if (steps->lower >= steps->upper) pl_prove(p->oracle.worker, NO_COST);
  return steps->lower < steps->upper;
}

static answer solve(objective_search *steps, wide most) {
  improver *const p = &((search *)steps)->improver;
  theory *const t = pl_backend_theory(p->oracle.backend);
  t->strategy.share = p->program->strategy.is_given; // Any other is only for the first solution.
  if (most + 1 == steps->upper) return seek_any_gain(p);

  const lit too_much = pl_bound_literal(t, (view_bound){p->objective, (uint64_t)most + 1});
  const answer found =
      pl_improve(p, pl_not(too_much), pl_tuning(t->ctx)->linear_search.step_conflicts);
  if (found == ANSWER_UNSATISFIABLE) pl_prove_steps(p, most + 1);
  return found;
}

static void run(worker *w) {
  search s = {{synchronise, solve}};
  improver *const p = &s.improver;
  if (pl_improver_open(p, w, pl_is_boolean(w))) {
    p->oracle.backend->theory->strategy.share = 1;
    while (pl_catch_up(p) && p->followed == NO_COST) pl_improve(p, LIT_TRUE, UNLIMITED);
    pl_search_objective(&s.steps);
  }
  pl_oracle_close(&p->oracle);
}

// On clauses alone it would only repeat the first call of core-guided search. It runs on MiniSat,
// so it leaves a user's external solver to do that work.
static double share(const worker *w) {
  const tuning *const tuned = pl_tuning(w->ctx);
  if (!pl_is_boolean(w)) return tuned->share.major;
  const bool applies =
      (pl_has_objective(w) || w->problem->rows.size) && w->choice->kind != SOLVER_EXTERNAL;
  return applies ? tuned->share.minor : 0;
}

const subsolver pl_linear_search = {"linear_search", share, run, NEEDS_PROGRAM};
