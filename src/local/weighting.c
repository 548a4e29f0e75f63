// Constraint weighting (Morris, 1993; Luteberget and Sartor, 2023; Davies, Didier and Perron,
// 2024). The cost is a constraint like the others, that it be less than the best. No move may raise
// the energy, and at a local minimum the weights of the violated constraints rise.
//
// It finds the first solution. After that it does best where the cost has few values or is a
// maximum, as in a colouring or a packing, because there annealing sees no slope.
#include "base/tuning.h"
#include "local/strategy.h"

// The search has come nearer to a first solution once this part of the violated constraints is
// left.
#define RECORD 0.7

static void aim_below_best(local_search *s, int64_t ceiling) {
  const int64_t limit = MIN(pl_best_cost(s) - 1, ceiling);
  pl_set_goals(s, s->model.goals.size > 1 ? LARGEST_LOCAL_VALUE : limit, limit);
}

static void run(local_search *s, double work, int64_t ceiling) {
  const tuning *const tuned = pl_tuning(s->ctx);
  const graph_state *const now = &s->model.graph.now;
  const uint64_t began = pl_work_done(s->ctx);
  int64_t aimed_at = pl_best_cost(s);
  double increase = 1, stalled = 0;
  pl_load_weights(s, s->weighting.weights);
  aim_below_best(s, ceiling);
  while (pl_goes_on(s) && (double)(pl_work_done(s->ctx) - began) < work) {
    if (pl_best_cost(s) < aimed_at) {
      if (aimed_at == NO_LOCAL_COST) break;
      aimed_at = pl_best_cost(s);
      aim_below_best(s, ceiling);
    }
    stalled = pl_step(&s->walk, &s->weighting.bandit, 0, false).change < 0 ? 0 : stalled + 1;
    if (now->broken < RECORD * s->weighting.fewest_broken) {
      s->problem.known->records++;
      s->weighting.fewest_broken = now->broken;
    }
    if (pl_period_has_ended(s)) pl_bandit_update(&s->weighting.bandit);
    if (stalled < tuned->weighting.stall +
                      tuned->weighting.stall_per_violation * (double)s->walk.violated.size)
      continue;
    stalled = 0;
    pl_raise_weights(s, s->weighting.weights, &increase);
  }
  pl_store_weights(s, s->weighting.weights, 1 / increase);
}

void pl_run_weighting(local_search *s, double work) { run(s, work, LARGEST_LOCAL_VALUE); }

void pl_repair_state(local_search *s, double work) { run(s, work, pl_local_cost(&s->model)); }
