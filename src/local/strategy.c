#include "local/strategy.h"

#include "base/tuning.h"

// Weights are scaled down once the increase has grown to this, so that they keep their precision...
#define LARGEST_INCREASE 1e6
// ...and none then stays below this part of its unit, from where it could hardly come back.
#define LEAST_WEIGHT 1e-3

void pl_set_goals(local_search *s, int64_t first, int64_t others) {
  for (size_t i = 0; i < s->model.goals.size && pl_report_steps(&s->model.graph); i++)
    pl_set_limit(&s->model.graph, s->model.goals.at[i], i ? others : first);
  pl_accept(&s->walk, false);
  pl_reweigh(&s->walk);
}

void pl_load_weights(local_search *s, const double *weights) {
  for (size_t i = 0; i < s->constraints.size && pl_tick(s->ctx, 1); i++)
    s->model.graph.at.at[s->constraints.at[i]].weight = weights[s->constraints.at[i]];
  pl_reweigh(&s->walk);
}

void pl_store_weights(local_search *s, double *weights, double scale) {
  for (size_t i = 0; i < s->constraints.size && pl_tick(s->ctx, 1); i++)
    weights[s->constraints.at[i]] = scale * s->model.graph.at.at[s->constraints.at[i]].weight;
}

void pl_raise_weights(local_search *s, double *weights, double *increase) {
  const index_array *const violated = &s->walk.violated;
  for (size_t i = 0; i < violated->size; i++)
    s->model.graph.at.at[violated->at[i]].weight += *increase * s->units[violated->at[i]];
  pl_reweigh(&s->walk);
  *increase *= 1 + pl_tuning(s->ctx)->weighting.forgetting;
  if (*increase < LARGEST_INCREASE) return;

  pl_store_weights(s, weights, 1 / *increase);
  for (const uint32_t *c = s->constraints.at; c < s->constraints.at + s->constraints.size; c++)
    weights[*c] = MAX(weights[*c], LEAST_WEIGHT * s->units[*c]);
  pl_load_weights(s, weights);
  *increase = 1;
}

void pl_publish(local_search *s, bool at_once) {
  const tuning *const tuned = pl_tuning(s->ctx);
  incumbent *const known = s->problem.known;
  const int64_t cost = s->walk.best_cost;
  if (cost == NO_LOCAL_COST || (known->best && cost >= known->upper)) return;
  // The evaluator passes over the entries of a table several times as fast as over other nodes.
  const uint64_t steps = pl_local_size(&s->model) + s->model.graph.table_entries / 8;
  const uint64_t interval =
      tuned->local_search.least_publishing + tuned->local_search.publishing_per_step * steps;
  if (!at_once && known->best && cost > known->lower &&
      pl_work_done(s->ctx) - s->published_at < interval)
    return;
  model *const made = pl_model_of_values(&s->model, s->walk.best, s->problem.spare);
  const bool is_better = made && pl_improve_incumbent(known, made, cost);
  pl_release(made);
  s->published_at = pl_work_done(s->ctx);
  if (is_better) pl_end_turn(s->ctx);
}

bool pl_period_has_ended(local_search *s) {
  if (pl_work_done(s->ctx) - s->updated_at < pl_tuning(s->ctx)->local_search.bandit_period)
    return false;
  s->updated_at = pl_work_done(s->ctx);
  pl_publish(s, false);
  return true;
}
