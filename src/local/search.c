// The search alternates two strategies, which use the same moves.
//
// *Simulated annealing* has the cost in the energy. A constraint's weight rises while it is violated,
// and all of them fall while none is, so the walk keeps to the edge of the feasible region. Each run
// starts from the best solution and is longer than the last, so no time limit need be known.
//
// *Constraint weighting* (Morris, 1993; Davies, Didier and Perron, 2024) makes the cost a constraint,
// that it be less than the best. It accepts no move that raises the energy, and at a local minimum
// it adds to the weights of what is violated. It also finds the first solution.
#include "local/search.h"

#include "local/bounds/bounds.h"
#include "local/walk.h"
#include "local/tmp.h"

#include <math.h>

typedef enum { ANNEALING, WEIGHTING, STRATEGIES } strategy_kind;

typedef struct {
  context *ctx;
  local_parameters given;
  local_model model;
  walk walk;
  index_array constraints; // This has the goals too.
  double *units;           // By place in that list, this is the weight of a typical violation of 1.
  struct {
    bandit bandit;
    double *weights;
    double length; // of its next run, in work
  } strategies[STRATEGIES];
  bandit repairs;
  uint32_t *place_of; // by invariant
  double hot, cold, cost_scale;
  uint64_t published_at, updated_at;
  uint32_t fewest_broken;
} search;

static invariant_graph *graph_of(search *s) { return &s->model.graph; }
static invariant *goal_of(search *s) { return &s->model.graph.at.at[s->model.goals.at[0]]; }

static int64_t best_cost(const search *s) {
  const incumbent *const known = s->given.known;
  return (int64_t)MIN(s->walk.best_cost, known->best ? known->upper : NO_LOCAL_COST);
}

// Making a model takes a pass over the variables, and its owner may check it, so it is not done often.
static void publish(search *s, bool at_once) {
  incumbent *const known = s->given.known;
  const int64_t cost = s->walk.best_cost;
  if (cost == NO_LOCAL_COST || (known->best && cost >= known->upper)) return;
  const uint64_t interval = 20 * (pl_local_size(&s->model) + graph_of(s)->table_entries / 8) + 100000;
  if (!at_once && known->best && cost > known->lower && pl_work_done(s->ctx) - s->published_at < interval)
    return;
  model *const made = pl_model_of_values(&s->model, s->walk.best, s->given.spare);
  const bool is_better = made && (!known->best || cost < known->upper);
  pl_release(is_better ? known->best : made);
  if (!is_better) return;
  known->best = made;
  known->upper = cost;
  s->published_at = pl_work_done(s->ctx);
  pl_end_turn(s->ctx);
}

static bool goes_on(const search *s) {
  return pl_ok(s->ctx) && best_cost(s) > s->given.known->lower;
}

static double typical_factor(const invariant_graph *g, uint32_t index) {
  const invariant_details *const d = &g->details.at[index];
  if (!d->count || g->at.at[index].kind == INVARIANT_NONZERO) return 1;
  if (d->count == 1 && g->at.at[g->summands.at[d->first].of].kind == INVARIANT_SOURCE && !g->at.at[index].is_late) return fabs((double)g->summands.at[d->first].factor);
  double logarithms = 0;
  const uint32_t stride = d->count / 16 + 1;
  uint32_t seen = 0;
  for (uint32_t i = 0; i < d->count; i += stride, seen++) {
    const summand t = g->summands.at[d->first + i];
    const invariant *const n = &g->at.at[t.of];
    logarithms += log(fabs((double)t.factor) * (t.when ? 1 : sqrt(MAX((double)(n->high - n->low), 1))));
  }
  return exp(logarithms / seen);
}

static bool list_constraints(search *s) {
  const invariant_graph *const g = graph_of(s);
  s->place_of = NEW(s->ctx, uint32_t, g->at.size);
  for (uint32_t i = 1; s->place_of && i < g->at.size && pl_tick(s->ctx, 1); i++) {
    s->place_of[i] = (uint32_t)s->constraints.size;
    if (pl_is_constraint(&g->at.at[i])) PUSH(s->ctx, s->constraints, i);
  }
  s->units = NEW(s->ctx, double, s->constraints.size);
  for (size_t k = 0; k < STRATEGIES; k++) s->strategies[k].weights = NEW(s->ctx, double, s->constraints.size);
  for (size_t i = 0; i < s->constraints.size && pl_ok(s->ctx) && pl_tick(s->ctx, 10); i++)
    s->strategies[WEIGHTING].weights[i] = s->units[i] = s->model.schedule && s->constraints.at[i] == s->model.schedule->guide_goal ? 0 : 1 / typical_factor(g, s->constraints.at[i]);
  return pl_ok(s->ctx);
}

static void load_weights(search *s, const double *weights) {
  for (size_t i = 0; i < s->constraints.size && pl_tick(s->ctx, 1); i++)
    graph_of(s)->at.at[s->constraints.at[i]].weight = weights[i];
  pl_reweigh(&s->walk);
}

static void store_weights(search *s, double *weights, double scale) {
  for (size_t i = 0; i < s->constraints.size && pl_tick(s->ctx, 1); i++)
    weights[i] = scale * graph_of(s)->at.at[s->constraints.at[i]].weight;
}

// The first goal gets one limit, and the others another.
static void set_goals(search *s, int64_t first, int64_t others) {
  for (size_t i = 0; i < s->model.goals.size && pl_report_steps(graph_of(s)); i++)
    pl_set_limit(graph_of(s), s->model.goals.at[i], i ? others : first);
  pl_accept(&s->walk, false);
  pl_reweigh(&s->walk);
}

static void move_to(search *s, model *m) {
  const graph_state before = graph_of(s)->now;
  pl_share(m);
  pl_move_to_model(&s->model, m);
  pl_release(m);
  if (pl_settle(graph_of(s), INFINITY))
    pl_accept(&s->walk, false);
  else
    pl_reject(&s->walk, before);
}

static void return_to_best(search *s) {
  publish(s, true);
  const bool is_there = !graph_of(s)->now.broken && pl_local_cost(&s->model) <= best_cost(s);
  if (s->given.known->best && !is_there && pl_ok(s->ctx)) move_to(s, s->given.known->best);
}

static void tend(search *s, bandit *b) {
  if (pl_work_done(s->ctx) - s->updated_at < P("period", 100000)) return;
  s->updated_at = pl_work_done(s->ctx);
  pl_bandit_update(b);
  if (b->aim == AIM_AT_COST) pl_bandit_update(&s->repairs);
  publish(s, false);
}

static void trace_arms(const bandit *b) {
  double total = 1;
  for (size_t i = 0; i < b->count; i++) total += b->arms[i].work;
  if (P("trace", 0) < 2) return;
  for (size_t i = 0; i < b->count; i++) fprintf(stderr, "%s%.0f", i % 2 ? "/" : " ", 100 * b->arms[i].work / total);
  fprintf(stderr, "\n");
}

static void aim_below_best(search *s) {
  const int64_t limit = best_cost(s) == NO_LOCAL_COST ? LARGEST_LOCAL_VALUE : best_cost(s) - 1;
  set_goals(s, s->model.goals.size > 1 ? LARGEST_LOCAL_VALUE : limit, limit);
}

// It runs until it has found nothing better for its length.
static void run_weighting(search *s) {
  invariant_graph *const g = graph_of(s);
  walk *const w = &s->walk;
  bandit *const b = &s->strategies[WEIGHTING].bandit;
  double *const weights = s->strategies[WEIGHTING].weights;
  int64_t aimed_at = best_cost(s);
  const bool is_first = aimed_at == NO_LOCAL_COST;
  load_weights(s, weights);
  aim_below_best(s);
  double increment = 1;
  uint64_t gained_at = pl_work_done(s->ctx), bumps = 0, moves = w->mover.number;
  for (uint64_t stalled = 0; goes_on(s) && (double)(pl_work_done(s->ctx) - gained_at) < s->strategies[WEIGHTING].length;) {
    if (best_cost(s) < aimed_at) {
      if (is_first) break;
      aimed_at = best_cost(s);
      aim_below_best(s);
    }
    stalled = pl_step(w, b, 0, false).change < 0 ? 0 : stalled + 1;
    s->given.known->records += g->now.broken < s->fewest_broken;
    s->fewest_broken = MIN(s->fewest_broken, g->now.broken);
    tend(s, b);
    if ((double)stalled < P("stall", 10) + P("stallper", 3) * (double)w->violated.size) continue;
    stalled = 0;
    bumps++;
    for (size_t i = 0; i < w->violated.size; i++)
      g->at.at[w->violated.at[i]].weight += increment * s->units[s->place_of[w->violated.at[i]]];
    pl_reweigh(w);
    increment *= 1 + P("growth", 0.00003);
    if (increment < 1e6) continue;
    store_weights(s, weights, 1 / increment);
    for (size_t i = 0; i < s->constraints.size; i++) weights[i] = MAX(weights[i], 1e-3 * s->units[i]);
    load_weights(s, weights);
    increment = 1;
  }
  store_weights(s, weights, 1 / increment);
  if (P("trace", 0)) fprintf(stderr, "%.2f weighting best %ld moves %lu bumps %lu violated %zu\n", 1e-8 * (double)pl_work_done(s->ctx), best_cost(s), w->mover.number - moves, bumps, w->violated.size);
  trace_arms(b);
}

// The first temperatures come from the sizes of the uphill moves at a local minimum.
static void calibrate(search *s) {
  enum { SAMPLES = 200, MOST_TRIES = 4000 };
  walk *const w = &s->walk;
  keyed rises[SAMPLES];
  size_t count = 0;
  const uint64_t began = pl_work_done(s->ctx);
  for (unsigned tries = 0; tries < MOST_TRIES && count < SAMPLES && pl_ok(s->ctx) && (count < 20 || pl_work_done(s->ctx) - began < 1000000); tries++) {
    const double change = pl_step(w, &s->strategies[ANNEALING].bandit, INFINITY, true).change;
    if (change > 0) rises[count++] = (keyed){pl_real_key(change)};
  }
  pl_sort(s->ctx, rises, count);
  s->cost_scale = count ? pl_real_value(rises[count / 2].key) : 1;
  s->hot = P("hot", 0.25) * (count ? pl_real_value(rises[count / 4].key) : 1);
  s->cold = MIN(P("cold", 0.1) * (count ? pl_real_value(rises[count / 20].key) : 1), s->hot / 4);
}

static void run_annealing(search *s) {
  invariant_graph *const g = graph_of(s);
  walk *const w = &s->walk;
  bandit *const b = &s->strategies[ANNEALING].bandit;
  double *const weights = s->strategies[ANNEALING].weights;
  invariant *const goal = goal_of(s);
  const size_t goal_place = s->place_of[s->model.goals.at[0]];
  set_goals(s, (int64_t)s->given.known->lower - 1, LARGEST_LOCAL_VALUE);
  if (!s->hot) {
    weights[goal_place] = 1;
    load_weights(s, weights);
    calibrate(s);
    if (P("fixhot", 0)) { s->hot = P("fixhot", 0); s->cold = P("fixcold", 0); }
    if (P("one", 0)) s->strategies[ANNEALING].length = P("one", 0) * 1e8;
    for (size_t i = 0; i < s->constraints.size; i++) weights[i] = P("w0", 10) * s->cost_scale * s->units[i];
    weights[goal_place] = 1;
  }
  if (s->model.schedule) weights[s->place_of[s->model.schedule->guide_goal]] = 1.0 / 1024;
  for (size_t i = 1; i < s->model.goals.size; i++) weights[s->place_of[s->model.goals.at[i]]] = P("wg", 0) / (double)s->model.goals.size;
  load_weights(s, weights);
  if (P("wg", 0)) set_goals(s, (int64_t)s->given.known->lower - 1, (int64_t)((double)(best_cost(s) + s->given.given->constant) * P("tg", 0.8) - (double)s->given.given->constant));

  const uint64_t began = pl_work_done(s->ctx), moves = w->mover.number;
  const double length = s->strategies[ANNEALING].length;
  const int64_t before = best_cost(s);
  int64_t own_best = NO_LOCAL_COST;
  double tried[3] = {0}, climbed[3] = {0};
  double frozen_at = s->hot, feasible = 0, epochs = 0, accepted = 0;
  for (double progress = 0; progress < 1 && goes_on(s); progress = (double)(pl_work_done(s->ctx) - began) / length) {
    const double temperature = s->hot * pow(s->cold / s->hot, progress);
    const uint64_t epoch_began = pl_work_done(s->ctx);
    while ((double)(pl_work_done(s->ctx) - epoch_began) < MIN(length / P("epochs", 2000), 20000) && pl_ok(s->ctx)) {
      const bool repairs = g->now.broken && pl_draw(&w->mover, 100) < P("repair", 40);
      const uint32_t broken = g->now.broken;
      const step_result r = pl_step(w, repairs ? &s->repairs : b, -goal->weight * temperature * log(1 - pl_random_fraction(&w->mover.random)), false);
      const size_t part = progress < 0.15 ? 0 : progress > 0.85 ? 2 : 1;
      tried[part] += !repairs && r.is_made && (!r.is_accepted || r.change);
      climbed[part] += !repairs && r.change > 0 && g->now.broken == broken;
      accepted += r.change > 0;
      if (g->now.broken || goal->input >= own_best || progress < 0.3) continue;
      own_best = goal->input;
      frozen_at = temperature;
    }
    tend(s, b);
    epochs++;
    feasible += !g->now.broken;
    const double rate = MIN(P("raise", 60) * (double)(pl_work_done(s->ctx) - epoch_began) / length, 0.2);
    if (!s->model.schedule && g->now.broken <= P("tol", 0) * MAX(1 - progress / P("tolend", 0.7), 0)) goal->weight *= 1 + rate * P("decay", 0.1);
    if (g->now.broken) goal->weight /= 1 + rate * P("gup", 0.2);
    for (size_t i = 0; i < w->violated.size; i++) {
      invariant *const n = &g->at.at[w->violated.at[i]];
      const double unit = goal->weight * s->cost_scale * s->units[s->place_of[w->violated.at[i]]];
            if (n->is_hard) n->weight = MIN(MAX(n->weight, 1e-3 * unit) * (1 + rate), 1e4 * unit);
    }
    pl_reweigh(w);
    if (goal->weight < 4 && goal->weight > 0.25) continue;
    for (size_t i = 0; i < b->count; i++) b->arms[i].gain /= 2;
    store_weights(s, weights, 1 / goal->weight);
    load_weights(s, weights);
  }
  store_weights(s, weights, 1 / goal->weight);
  if (P("trace", 0)) fprintf(stderr, "%.2f anneal T %.3g..%.3g froze %.3g own %ld best %ld moves %lu up %.4f feasible %.2f\n", 1e-8 * (double)pl_work_done(s->ctx), s->hot, s->cold, frozen_at, own_best, best_cost(s), w->mover.number - moves, accepted / (double)(w->mover.number - moves), feasible / epochs);
  trace_arms(b);
  trace_arms(&s->repairs);
  (void)before;
  s->hot *= MIN(MAX(pow((P("rhot", 0.02) * tried[0] + 2) / (climbed[0] + 2), 0.5), 0.5), 3);
  s->cold *= MIN(MAX(pow((P("rcold", 0.0002) * tried[2] + 2) / (climbed[2] + 2), 0.3), 0.5), 2);
  s->cold = MIN(s->cold, s->hot / 2);
  if (P("one", 0)) { fprintf(stderr, "R %ld/%ld T %.3g..%.3g fr %.3g feas %.2f up %.4f mv %luk %.1fs\n", own_best == NO_LOCAL_COST ? -1 : own_best + (long)s->given.given->constant, best_cost(s) + (long)s->given.given->constant, s->hot, s->cold, frozen_at, feasible / epochs, accepted / (double)(w->mover.number - moves), (w->mover.number - moves) / 1000, (double)clock() / 1e6); exit(0); }
}

// Returns false if the derived values do not converge.
static bool construct(search *s) {
  mover *const m = &s->walk.mover;
  invariant_graph *const g = graph_of(s);
  double *const weights = s->strategies[ANNEALING].weights;
  const size_t goal_place = s->place_of[s->model.goals.at[0]];
  // The cost only breaks ties between values that violate as much.
  for (size_t i = 0; i < s->constraints.size; i++) weights[i] = s->units[i] * (i == goal_place ? 1e-4 : 1);
  pl_set_limit(g, s->model.goals.at[0], (int64_t)s->given.known->lower - 1);
  for (size_t i = 0; i < s->constraints.size && pl_tick(s->ctx, 1); i++) {
    invariant *const n = &g->at.at[s->constraints.at[i]];
    n->weight = weights[i];
    g->now.energy[n->is_late] += n->weight * (double)n->value;
    weights[i] = 0;
  }
  pl_construct_values(m);
  for (size_t i = 0; i < s->model.tours.size && pl_ok(s->ctx); i++) pl_construct_tour(m, &s->model.tours.at[i]);
  if (s->model.schedule && pl_ok(s->ctx)) pl_construct_schedule(m);
  for (size_t i = 0; i < s->model.tours.size; i++)
    if (!s->model.tours.at[i].is_built) return false;
  if (!pl_settle(g, INFINITY)) return false;
  pl_accept(&s->walk, true);
  return pl_ok(s->ctx);
}

static void alternate(search *s) {
  const double first = P("first", 200000) + P("firstper", 5) * (double)pl_local_size(&s->model);
  for (size_t k = 0; k < STRATEGIES; k++) {
    pl_bandit_open(&s->strategies[k].bandit, &s->walk, k == ANNEALING ? AIM_AT_COST : AIM_AT_ENERGY);
    pl_bandit_open(&s->repairs, &s->walk, AIM_AT_VIOLATION);
    s->strategies[k].length = first / (k ? 4 : 1);
  }
  if (s->given.start) move_to(s, s->given.start);
  publish(s, true);
  if (!s->strategies->bandit.count) return;
  while (goes_on(s) && best_cost(s) == NO_LOCAL_COST) {
    run_weighting(s);
    s->strategies[WEIGHTING].length *= 2;
  }
  s->strategies[WEIGHTING].length = first / 4;
  double credit[STRATEGIES] = {1e-9, 1e-9};
  for (strategy_kind turn = ANNEALING; goes_on(s); turn = !turn) {
    if (P("only", -1) == !turn && s->hot) continue;
    return_to_best(s);
    const int64_t before = best_cost(s);
    const double share = MIN(MAX(credit[WEIGHTING] / (credit[0] + credit[1]), P("least", 0.1)), 0.85);
    s->strategies[WEIGHTING].length = s->strategies[ANNEALING].length * share / (1 - share);
    (turn == ANNEALING ? run_annealing : run_weighting)(s);
    if (turn == WEIGHTING) s->strategies[ANNEALING].length *= P("win", 1.6);
    if (best_cost(s) == before) continue;
    for (size_t k = 0; k < STRATEGIES; k++) credit[k] *= 0.6;
    credit[turn] += sqrt((double)(before - best_cost(s)));
  }
  publish(s, true);
}

// Returns whether another try with fewer derived variables is worthwhile.
static bool search_with(context *ctx, local_parameters given, bool derives) {
  search *const s = NEW(ctx, search, 1);
  if (!s) return false;
  s->ctx = ctx;
  s->given = given;
  s->fewest_broken = UINT32_MAX;
  bool has_started = pl_build_local_model(&s->model, ctx, given.given, derives);
  if (P("trace", 0)) fprintf(stderr, "%.2f built %d: %zu invariants %zu uses %zu decisions %zu goals %u activities\n", 1e-8 * (double)pl_work_done(ctx), has_started, s->model.graph.at.size, s->model.graph.uses.size, s->model.decisions.size, s->model.goals.size, s->model.schedule ? s->model.schedule->count : 0);
  if (has_started) {
    given.known->encoding_size = pl_encoding_size(&s->model);
    const wide lower = pl_local_bound(&s->model);
    if (pl_ok(ctx)) given.known->lower = MAX(given.known->lower, lower);
  }
  has_started = has_started && pl_walk_open(&s->walk, &s->model, given.seed) && list_constraints(s) && construct(s);
  if (P("trace", 0) && has_started) fprintf(stderr, "%.2f constructed: cost %ld broken %u lower %ld\n", 1e-8 * (double)pl_work_done(ctx), pl_local_cost(&s->model), s->model.graph.now.broken, (long)given.known->lower);
  if (has_started) alternate(s);

  for (size_t k = 0; k < STRATEGIES; k++) pl_free(ctx, s->strategies[k].weights);
  pl_free(ctx, s->units);
  pl_free(ctx, s->place_of);
  RELEASE(ctx, s->constraints);
  pl_walk_close(&s->walk);
  pl_local_model_free(&s->model);
  pl_free(ctx, s);
  return !has_started && pl_ok(ctx);
}

void pl_search_locally(context *ctx, local_parameters given) {
  if (search_with(ctx, given, true)) search_with(ctx, given, false);
}
