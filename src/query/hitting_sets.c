#include "query/hitting_sets.h"

static wide weight_of(const hitting_search *h, uint32_t rule) {
  return h->optimiser->soft.weights.at[rule];
}

static engine_bounds bounds_of(const hitting_search *h) {
  return pl_optimiser_bounds(h->optimiser);
}

static bool is_undecided(const hitting_search *h) {
  const engine_bounds b = bounds_of(h);
  return !h->is_refuted && !(b.has_solution && b.upper <= b.lower) && pl_ok(h->query->object.ctx);
}

static void report(const hitting_search *h, bool improved) {
  const engine_bounds b = bounds_of(h);
  pl_report_cost(h->query->object.ctx, b.lower, b.has_solution ? &b.upper : NULL, false, improved);
}

static void offer(hitting_search *h, model *m) {
  const wide cost = pl_soft_cost(&h->optimiser->soft, m);
  const engine_bounds before = bounds_of(h);
  if (!pl_ok(m->object.ctx) || (before.has_solution && before.upper <= cost)) return;
  pl_optimiser_start_from(h->optimiser, m);
  if (pl_ok(m->object.ctx)) report(h, true);
}

// The literal in `cores` that drops the rule at a place of the subset.
static lit dropping(hitting_search *h, size_t place) {
  context *const ctx = h->query->object.ctx;
  const uint32_t rule = h->subset.at[place];
  if (!h->variable_of.at[rule] && PUSH(ctx, h->rule_of, rule)) {
    const lit kept = pl_not(pl_positive(h->variable_of.at[rule] = ++h->cores.variables));
    pl_clauses_add(ctx, &h->cores.soft, &kept, 1);
    PUSH(ctx, h->cores.weights, (uint64_t)weight_of(h, rule));
  }
  return pl_positive(h->variable_of.at[rule]);
}

static void add_core(hitting_search *h, const index_array *core) {
  context *const ctx = h->query->object.ctx;
  lit_array clause = {0};
  h->is_refuted = !core->size;
  for (size_t i = 0; i < core->size && pl_ok(ctx); i++) PUSH(ctx, clause, dropping(h, core->at[i]));
  if (clause.size) pl_clauses_add(ctx, &h->cores.hard, clause.at, clause.size);
  RELEASE(ctx, clause);
}

// A core says only that one rule must go. Where that is not enough, the shares say how many.
static void add_shares(hitting_search *h) {
  context *const ctx = h->query->object.ctx;
  const blame *const blames = h->solver.blames.at;
  uint64_t total = 0;
  bool is_clause = true;
  for (size_t i = 0; i < h->subset.size; i++) {
    total += blames[i].share;
    is_clause &= !blames[i].share || blames[i].share == WHOLE_SHORTAGE;
  }
  if (is_clause || total < WHOLE_SHORTAGE) return;
  const size_t first = h->cores.terms.size;
  for (size_t i = 0; i < h->subset.size && pl_ok(ctx); i++)
    if (blames[i].share) PUSH(ctx, h->cores.terms, (weighted){dropping(h, i), blames[i].share});
  PUSH(ctx, h->cores.rows, (row){first, h->cores.terms.size - first, WHOLE_SHORTAGE});
}

// The rules that no core has come first, so that a solver can keep their part of its trail.
static answer solve_without_dropped(hitting_search *h) {
  context *const ctx = h->query->object.ctx;
  h->subset.size = 0;
  for (uint32_t i = 0; i < h->is_dropped.size; i++)
    if (!h->variable_of.at[i]) PUSH(ctx, h->subset, i);
  for (size_t i = 0; i < h->rule_of.size; i++)
    if (!h->is_dropped.at[h->rule_of.at[i]]) PUSH(ctx, h->subset, h->rule_of.at[i]);
  const answer found = pl_solve_subset(&h->solver, &h->subset);
  if (found == ANSWER_SATISFIABLE) offer(h, h->solver.model);
  if (found == ANSWER_UNSATISFIABLE) add_core(h, &h->solver.core);
  if (found == ANSWER_UNSATISFIABLE) add_shares(h);
  return pl_ok(ctx) ? found : ANSWER_UNKNOWN;
}

// The place in the subset of the rule of the last core that gives the most relief for its weight,
// or else of the lightest. Relief beyond what is `missing` counts for little.
static size_t best_to_drop(const hitting_search *h, double missing) {
  const index_array *const core = &h->solver.core;
  // These two break ties. More relief than is missing still counts a little, since the estimates
  // tend to be too high. Among rules with no relief, the lightest wins.
  const double worth_of_spare = 1e-6, least_relief = 1e-9;
  size_t best = SIZE_MAX;
  double most = 0;
  for (size_t i = 0; i < core->size; i++) {
    const uint32_t place = core->at[i], rule = h->subset.at[place];
    const double relief = h->solver.blames.at[place].relief;
    const double worth = (MIN(relief, missing) + worth_of_spare * relief + least_relief) /
                         (double)weight_of(h, rule);
    if (h->is_dropped.at[rule] || worth <= most) continue;
    best = place;
    most = worth;
  }
  pl_spend(h->query->object.ctx, core->size);
  return best;
}

// Drops rules of the last core until they should end its shortage, as in Chinneck's heuristic for
// maximum feasible subsystems (2001). Returns their weight.
static wide drop_greedily(hitting_search *h) {
  wide weight = 0;
  for (double missing = 1; missing > 0 && pl_tick(h->query->object.ctx, 1);) {
    const size_t place = best_to_drop(h, missing);
    if (place == SIZE_MAX) break;
    const double relief = h->solver.blames.at[place].relief, rounding = 1e-6;
    h->is_dropped.at[h->subset.at[place]] = true;
    weight += weight_of(h, h->subset.at[place]);
    missing = relief > 0 ? missing - relief - rounding : 0;
  }
  return weight;
}

// Goes on from a core to a solution, unless that would be no better than the best.
static answer dive(hitting_search *h, wide weight) {
  answer found = ANSWER_UNSATISFIABLE;
  while (found == ANSWER_UNSATISFIABLE && is_undecided(h)) {
    weight += drop_greedily(h);
    if (bounds_of(h).has_solution && weight >= bounds_of(h).upper) break;
    found = solve_without_dropped(h);
  }
  return found;
}

wide pl_lightest_hitting_set(context *ctx, const instance *sets, index_array *chosen) {
  const solver_choice any_solver = {0};
  engine *const e = pl_engine_new(
      ctx, (engine_parameters){
               .instance = sets, .choice = &any_solver, .is_quiet = true, .is_nested = true});
  while (e && pl_engine_advance(e, pl_tuning(ctx)->schedule.turn) && pl_tick(ctx, 1)) continue;
  const engine_bounds b = e ? pl_engine_bounds(e) : (engine_bounds){0};
  const uint8_t *const values = b.has_solution && pl_ok(ctx) ? pl_engine_values(e) : NULL;
  chosen->size = 0;
  for (uint32_t v = 1; values && v <= sets->variables; v++)
    if (values[v]) PUSH(ctx, *chosen, v - 1);
  pl_engine_free(e);
  return b.lower;
}

// Drops just the lightest set that meets every core, and returns its weight.
static wide drop_hitting_set(hitting_search *h) {
  context *const ctx = h->query->object.ctx;
  index_array chosen = {0};
  const wide weight = pl_lightest_hitting_set(ctx, &h->cores, &chosen);
  for (size_t i = 0; i < h->rule_of.size; i++) h->is_dropped.at[h->rule_of.at[i]] = false;
  for (size_t i = 0; i < chosen.size; i++) h->is_dropped.at[h->rule_of.at[chosen.at[i]]] = true;
  RELEASE(ctx, chosen);
  return weight;
}

void pl_search_hitting_sets(void *search) {
  hitting_search *const h = search;
  context *const ctx = h->query->object.ctx;
  optimiser *const o = h->optimiser;
  h->solver = (subset_solver){h->query, &o->soft.formulas, .needs_models = true};
  EXTEND(ctx, h->is_dropped, o->soft.formulas.size);
  EXTEND(ctx, h->variable_of, o->soft.formulas.size);
  for (wide weight = 0; is_undecided(h);) {
    answer found = solve_without_dropped(h);
    if (found == ANSWER_UNSATISFIABLE) found = dive(h, weight);
    if (found == ANSWER_UNKNOWN || !is_undecided(h)) break;
    weight = drop_hitting_set(h);
    if (!pl_ok(ctx)) break;
    pl_optimiser_prove(o, weight);
    report(h, false);
  }
  h->is_decided = pl_ok(ctx) && !is_undecided(h);
  pl_subset_solver_free(&h->solver);
  pl_instance_free(ctx, &h->cores);
  RELEASE(ctx, h->subset, h->is_dropped, h->variable_of, h->rule_of);
}
