// After a greedy construction, annealing, constraint weighting and focused search take turns. Each
// run starts from the best solution, and each round is longer than the last, so the search need not
// know its time limit. A strategy that has lately gained gets more of a round.
#include "local/search.h"

#include "base/tuning.h"
#include "local/bounds/bounds.h"
#include "local/strategy.h"

#include <math.h>

// In the construction, the cost only breaks ties between choices that violate as much.
#define COST_IN_CONSTRUCTION 1e-4
// A violation that is hard to repair weighs this much more, which is more than one move gains
// elsewhere.
#define HARD_TO_REPAIR 50.0
// A strategy's credit fades by this factor whenever any gains, so the last two or three gains
// count.
#define CREDIT_KEPT 0.6
// A hint that is no solution is repaired for as long as this many first runs. That is some 50 ms on
// a small model, which mends a few broken constraints.
#define RUNS_FOR_REPAIR 25

// This is the geometric mean, over some of the summands, of how much one changes in a move. A wide
// invariant is taken to move by the root of its width, unless it is a decision that is bounded
// alone.
static double usual_change(const invariant_graph *g, uint32_t index) {
  enum { SAMPLES = 16 };
  const invariant_details *const d = &g->details.at[index];
  if (!d->count || g->at.at[index].kind == INVARIANT_NONZERO) return 1;
  const invariant *const only = &g->at.at[d->count == 1 ? g->summands.at[d->first].of : 0];
  if (only->kind == INVARIANT_EXTERNAL)
    return only->owner->is_hard_to_repair ? 1 / HARD_TO_REPAIR : 1;
  double logarithms = 0, count = 0;
  for (uint32_t i = 0; i < d->count; i += d->count / SAMPLES + 1) {
    const summand s = g->summands.at[d->first + i];
    const invariant *const n = &g->at.at[s.of];
    const bool is_single = s.when || (d->count == 1 && n->kind == INVARIANT_SOURCE && !n->is_late);
    const double change = g->details.at[s.of].usual_bits && !s.when
                              ? (double)pl_usual_change(g, s.of)
                          : is_single ? 1
                                      : sqrt(MAX((double)(n->high - n->low), 1));
    logarithms += log(fabs((double)s.factor) * change);
    count++;
  }
  return exp(logarithms / count);
}

// Lists the constraints, and gives them the weights for the construction.
static bool weigh_constraints(local_search *s) {
  invariant_graph *const g = &s->model.graph;
  s->units = TAKE(s->ctx, g->owned, double, g->at.size);
  s->annealing.weights = TAKE(s->ctx, g->owned, double, g->at.size);
  s->weighting.weights = TAKE(s->ctx, g->owned, double, g->at.size);
  s->focused_weights = TAKE(s->ctx, g->owned, double, g->at.size);
  if (pl_ok(s->ctx)) pl_set_limit(g, s->model.goals.at[0], s->model.unreachable_cost);
  for (uint32_t i = 1; i < g->at.size && pl_ok(s->ctx) && pl_tick(s->ctx, 1); i++) {
    invariant *const n = &g->at.at[i];
    if (!pl_is_constraint(n) || !PUSH(s->ctx, s->constraints, i) || !pl_tick(s->ctx, 5)) continue;
    s->focused_weights[i] = s->weighting.weights[i] = s->units[i] = 1 / usual_change(g, i);
    n->weight = s->units[i] * (n->is_hard ? 1 : COST_IN_CONSTRUCTION);
    g->now.energy[n->is_late] += n->weight * (double)n->value;
  }
  return pl_ok(s->ctx);
}

// Returns false if the derived values do not converge.
static bool construct(local_search *s) {
  mover *const m = &s->walk.mover;
  pl_construct_values(m);
  for (tour *t = s->model.tours.at; t < s->model.tours.at + s->model.tours.size; t++)
    if (!pl_ok(s->ctx) || !pl_construct_tour(m, t)) return false;
  for (size_t i = 0; i < s->model.fleets.size; i++)
    if (!pl_ok(s->ctx) || !pl_construct_routes(m, s->model.fleets.at[i])) return false;
  if (s->model.schedule && pl_ok(s->ctx)) pl_construct_schedule(m);
  if (!pl_settle(m->graph, INFINITY)) return false;
  pl_accept(&s->walk, true);
  return pl_ok(s->ctx);
}

static void move_to(local_search *s, partial_model values) {
  const graph_state before = s->model.graph.now;
  pl_share(values.values);
  pl_share(values.given);
  pl_move_to_model(&s->model, values);
  pl_partial_model_free(&values);
  pl_force_move(&s->walk, before);
}

static void return_to_best(local_search *s) {
  pl_publish(s, true);
  const bool is_there = !s->model.graph.now.broken && pl_local_cost(&s->model) <= pl_best_cost(s);
  if (s->problem.known->best && !is_there && pl_ok(s->ctx))
    move_to(s, (partial_model){s->problem.known->best});
}

// Annealing has `work`, and each other strategy has more or less than that by its credit.
static void alternate(local_search *s, double work) {
  static void (*const strategies[])(local_search *, double) = {pl_anneal, pl_run_weighting,
                                                               pl_run_focused};
  enum { STRATEGIES = sizeof strategies / sizeof *strategies };
  const tuning *const tuned = pl_tuning(s->ctx);
  const size_t count = s->model.schedule || s->model.tours.size || s->model.fleets.size
                           ? STRATEGIES - 1
                           : STRATEGIES;
  double credits[STRATEGIES] = {0}, total = 0;
  for (size_t i = 0; pl_goes_on(s); i = (i + 1) % count) {
    return_to_best(s);
    if (!pl_goes_on(s)) break;
    const int64_t before = pl_best_cost(s);
    const double floor = tuned->local_search.least_credit * total;
    strategies[i](s, total > 0 ? work * (floor + credits[i]) / (floor + credits[0]) : work);
    if (i + 1 == count) work *= tuned->local_search.growth;
    if (s->walk.best_cost >= before || before == NO_LOCAL_COST) continue;
    const double gain = sqrt((double)(before - s->walk.best_cost));
    for (size_t k = 0; k < count; k++) credits[k] *= CREDIT_KEPT;
    credits[i] += gain;
    total = total * CREDIT_KEPT + gain;
  }
}

// The solution of the construction is held back until the hint has had its chance, since a caller
// that takes the first solution wants one near the hint.
static void start_from_hint(local_search *s, double work) {
  const int64_t cost = s->walk.best_cost;
  model *const constructed =
      cost == NO_LOCAL_COST ? NULL : pl_model_of_values(&s->model, s->walk.best, s->problem.spare);
  s->walk.best_cost = NO_LOCAL_COST;
  move_to(s, *s->problem.hint);
  if (s->weighting.bandit.count && pl_goes_on(s) && s->model.graph.now.broken)
    pl_repair_state(s, work);
  // Mending a long route adds distance, and the repair may not win that back in time. A plan near
  // the hint is still far better than the constructed one, so a second repair ignores the cost.
  if (s->model.fleets.size && s->weighting.bandit.count && pl_goes_on(s) &&
      pl_best_cost(s) == NO_LOCAL_COST) {
    move_to(s, *s->problem.hint);
    pl_run_weighting(s, work);
  }
  pl_publish(s, true);
  if (constructed && pl_ok(s->ctx)) pl_improve_incumbent(s->problem.known, constructed, cost);
  pl_release(constructed);
}

static void improve(local_search *s) {
  const tuning *const tuned = pl_tuning(s->ctx);
  const double first_run =
      (double)(tuned->local_search.first_run +
               tuned->local_search.first_run_per_step * pl_local_size(&s->model));
  pl_bandit_open(&s->annealing.improving, &s->walk, AIM_AT_COST);
  pl_bandit_open(&s->annealing.repairing, &s->walk, AIM_AT_VIOLATION);
  pl_bandit_open(&s->weighting.bandit, &s->walk, AIM_AT_ENERGY);
  if (s->problem.hint && s->problem.hint->values) start_from_hint(s, RUNS_FOR_REPAIR * first_run);
  pl_publish(s, true);
  s->problem.known->has_started = true;
  if (!s->weighting.bandit.count) return;
  // Short routes leave room for more visits, so there annealing helps to find a first solution too.
  if (pl_goes_on(s) && pl_best_cost(s) == NO_LOCAL_COST && !s->model.fleets.size)
    pl_run_weighting(s, INFINITY);
  alternate(s, first_run);
  pl_publish(s, true);
}

// Returns whether it could start.
static bool search(local_search *s, bool derives) {
  incumbent *const known = s->problem.known;
  if (!pl_build_local_model(&s->model, s->ctx, s->problem.given, derives)) return false;
  known->encoding_size = pl_encoding_size(&s->model);
  known->visits = 0;
  for (size_t i = 0; i < s->model.fleets.size; i++)
    known->visits += s->model.fleets.at[i]->shape.visits;
  const wide lower = pl_local_bound(&s->model);
  if (!pl_ok(s->ctx)) return false;
  known->own_lower = lower;
  known->lower = MAX(known->lower, lower);
  if (!pl_walk_open(&s->walk, &s->model, s->problem.seed) || !weigh_constraints(s) || !construct(s))
    return false;
  improve(s);
  return true;
}

// If the derived variables are too large or do not converge, it tries again with them as decisions.
void pl_search_locally(context *ctx, heuristic_problem problem) {
  bool has_started = false;
  for (unsigned derives = 2; derives-- && !has_started && pl_ok(ctx);) {
    local_search *const s = NEW(ctx, local_search, 1);
    if (!s) return;
    s->ctx = ctx;
    s->problem = problem;
    s->weighting.fewest_broken = UINT32_MAX;
    has_started = search(s, derives);
    RELEASE(ctx, s->constraints);
    pl_walk_close(&s->walk);
    pl_local_model_free(&s->model);
    pl_free(ctx, s);
  }
}
