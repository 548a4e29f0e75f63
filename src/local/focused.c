// Focused search, after row weighting local search for set covering (Gao, Yao, Weise and Li, 2015).
// While the cost is not below the best, it makes the change that adds the least weighted violation
// for each unit of cost saved. Otherwise it makes the best repair of a random violated constraint,
// and raises the weights of those that are still violated. It makes the best change even if that is
// uphill.
//
// It does best where single changes are enough but few of them are good, as in a covering.
#include "local/moves/min_conflicts.h"
#include "local/moves/values.h"
#include "local/strategy.h"

#include <math.h>

// A repair that costs nothing is scored as if it cost this part of a usual change of the cost.
#define LEAST_PRICE 0.02
// Scores that differ by less than this are equal but for rounding.
#define SCORE_PRECISION 1e-9

enum {
  CANDIDATES = 50, // The best of this many is in the top tenth 99 times in 100.
  MOST_MISSES = 2, // After this many descents that find nothing new, little is left to find.
};

typedef struct {
  decision *decision;
  int64_t value;
  double score; // Less is better.
} candidate;

// Both scores are ratios of the change in energy to the change in cost, as in Chvátal's greedy
// rule. The cost has no weight in the energy. If it is a maximum, each of its operands has a goal
// that is repaired like any constraint, and the price is 0.
static double score_of(const local_search *s, double energy, int64_t cost, bool lowers_cost) {
  const double price = s->model.goals.size > 1 ? 0 : (double)cost * s->units[s->model.goals.at[0]];
  if (lowers_cost) return price >= 0 ? INFINITY : energy > 0 ? energy / -price : energy + price;
  return energy < 0 ? energy / MAX(price, LEAST_PRICE) : energy * MAX(price, LEAST_PRICE);
}

// A tie goes to the decision that this strategy has changed least recently.
static void consider(local_search *s, candidate own, bool lowers_cost, candidate *best) {
  invariant_graph *const g = &s->model.graph;
  const graph_state before = g->now;
  const double energy = pl_energy_of(g);
  const int64_t cost = pl_local_cost(&s->model);
  if (own.value == pl_value_of(&s->walk.mover, own.decision)) return;
  pl_assign_source(g, own.decision->source, own.value);
  if (pl_settle(g, INFINITY)) {
    own.score = score_of(s, pl_energy_of(g) - energy, pl_local_cost(&s->model) - cost, lowers_cost);
    const bool is_older = best->decision && own.decision->forced_in < best->decision->forced_in;
    if (own.score < best->score + (is_older ? SCORE_PRECISION : -SCORE_PRECISION)) *best = own;
  }
  pl_undo(g, before);
}

// A descent avoids the decisions that are marked as changed, so none is tried twice.
static candidate best_change(local_search *s, uint32_t constraint, int64_t change,
                             bool lowers_cost) {
  mover *const m = &s->walk.mover;
  candidate best = {.score = INFINITY};
  for (unsigned i = 0, misses = 0; i < CANDIDATES && misses < MOST_MISSES && pl_ok(s->ctx); i++) {
    const target t = pl_descend_below(m, constraint, change);
    decision *const d = t.decision;
    if (!d || d->changed_in == m->number) {
      misses++;
      continue;
    }
    assert(d->kind == DECISION_VALUE);
    d->changed_in = m->number;
    if (t.change || d->count == 2)
      consider(s, (candidate){d, pl_wanted_value(m, t)}, lowers_cost, &best);
    if (d->count > 2 && !(t.change && d->is_group))
      consider(s, (candidate){d, pl_least_conflicting(m, d)}, lowers_cost, &best);
  }
  return best;
}

// Returns the decision that it has changed, or null.
static decision *force(local_search *s, candidate chosen) {
  invariant_graph *const g = &s->model.graph;
  const graph_state before = g->now;
  if (!chosen.decision) return NULL;
  chosen.decision->forced_in = s->walk.mover.number;
  pl_assign_source(g, chosen.decision->source, chosen.value);
  pl_force_move(&s->walk, before);
  return chosen.decision;
}

void pl_run_focused(local_search *s, double work) {
  mover *const m = &s->walk.mover;
  const index_array *const violated = &s->walk.violated;
  const uint64_t began = pl_work_done(s->ctx);
  int64_t aimed_at = NO_LOCAL_COST;
  double increase = 1;
  decision *tabu = NULL; // The last change must not be taken back at once.
  pl_load_weights(s, s->focused_weights);
  while (pl_goes_on(s) && (double)(pl_work_done(s->ctx) - began) < work) {
    if (pl_best_cost(s) < aimed_at) {
      aimed_at = pl_best_cost(s);
      pl_set_goals(s, LARGEST_LOCAL_VALUE, aimed_at - 1);
    }
    m->number++;
    if (tabu) tabu->changed_in = m->number;
    const int64_t excess = pl_local_cost(&s->model) - (aimed_at - 1);
    if (!violated->size || (excess > 0 && s->model.goals.size == 1 && tabu)) {
      tabu = force(s, best_change(s, s->model.goals.at[0], -excess, true));
    } else {
      const uint32_t index = violated->at[pl_draw(m, violated->size)];
      const invariant *const n = &m->graph->at.at[index];
      tabu = force(s, best_change(s, index, pl_repairing_change(n, n->value), false));
      pl_raise_weights(s, s->focused_weights, &increase);
    }
    pl_report_steps(m->graph);
    pl_period_has_ended(s);
  }
  pl_store_weights(s, s->focused_weights, 1 / increase);
}
