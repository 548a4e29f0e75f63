#include "query/smallest_conflict.h"

#include "query/hitting_sets.h"

typedef struct {
  query *query;
  const ref_array *rules;
  subset_solver solver;
  instance corrections;  // Variable i + 1 stands for rule i, and each correction set is a clause.
  index_array frequency; // by rule: how many correction sets have it
  index_array chosen;    // This set of rules meets every correction set.
  preference_array wishes;
  preferring growing;
} conflict_search;

// A small correction set says more. Deciding the rules one after another gives a minimal one in a
// single search. The rarest rules in the sets so far go last, so that the new set tends to hold
// them. If that search is hard, the model that is known serves.
static model *grown_model(conflict_search *c) {
  query *const q = c->query;
  context *const ctx = q->object.ctx;
  session *const s = q->session;
  ref_array *const assumed = &q->options.assumed;
  const size_t given = assumed->size;
  keyed_array order = {0};
  for (size_t i = 0; i < c->rules->size && pl_tick(ctx, 2); i++)
    PUSH(ctx, order, (keyed){~c->frequency.at[i], i});
  pl_sort_within(ctx, order.at, order.size);
  c->wishes.size = 0;
  for (size_t i = 0; i < order.size; i++)
    PUSH(ctx, c->wishes, (preference){.of = c->rules->at[order.at[i].value]});
  RELEASE(ctx, order);

  for (size_t i = 0; i < c->chosen.size; i++) pl_keep(ctx, assumed, c->rules->at[c->chosen.at[i]]);
  const bool has_grown = s->choice.kind != SOLVER_EXTERNAL && pl_ok(ctx) &&
                         pl_solve_preferring(s, &c->growing, assumed, pl_first_conflict_limit(s)) ==
                             ANSWER_SATISFIABLE;
  model *const m =
      has_grown ? pl_session_model(s, assumed->at, assumed->size) : pl_share(c->solver.model);
  pl_drop_from(ctx, assumed, given);
  return m;
}

// It also adds the new set's most frequent rule to `chosen`.
static void add_correction_set(conflict_search *c) {
  context *const ctx = c->query->object.ctx;
  model *const m = grown_model(c);
  lit_array broken = {0};
  uint32_t best = 0;
  for (uint32_t i = 0; m && i < c->rules->size && pl_ok(ctx); i++) {
    if (pl_evaluate(m, c->rules->at[i])) continue;
    c->frequency.at[i]++;
    if (!broken.size || c->frequency.at[i] > c->frequency.at[best]) best = i;
    PUSH(ctx, broken, pl_positive(i + 1));
  }
  if (!broken.size) pl_fail_check(ctx);
  pl_clauses_add(ctx, &c->corrections.hard, broken.at, broken.size);
  PUSH(ctx, c->chosen, best);
  RELEASE(ctx, broken);
  pl_release(m);
}

static void take_core_if_smaller(const conflict_search *c, index_array *conflict) {
  context *const ctx = c->query->object.ctx;
  const index_array *const core = &c->solver.core;
  if (core->size >= conflict->size) return;
  keyed_array sorted = {0};
  for (size_t i = 0; i < core->size; i++) PUSH(ctx, sorted, (keyed){c->chosen.at[core->at[i]]});
  pl_sort(ctx, sorted.at, sorted.size);
  if (pl_ok(ctx)) conflict->size = sorted.size;
  for (size_t i = 0; i < sorted.size && pl_ok(ctx); i++)
    conflict->at[i] = (uint32_t)sorted.at[i].key;
  RELEASE(ctx, sorted);
}

// An optimal hitting set is costly. So the chosen rules grow greedily until they conflict or are as
// many as the best conflict has, and only then are they replaced by one.
void pl_find_smallest_conflict(query *q, const ref_array *rules, index_array *conflict) {
  context *const ctx = q->object.ctx;
  conflict_search c = {q,
                       rules,
                       {q, rules, .needs_models = true},
                       .corrections.variables = (uint32_t)rules->size,
                       .growing = {.preferences = &c.wishes, .is_ordered = true}};
  EXTEND(ctx, c.frequency, rules->size);
  for (uint32_t i = 0; i < rules->size && pl_tick(ctx, 2); i++) {
    pl_clauses_add(ctx, &c.corrections.soft, &(lit){pl_not(pl_positive(i + 1))}, 1);
    PUSH(ctx, c.corrections.weights, 1);
  }

  while (c.chosen.size < conflict->size && pl_ok(ctx)) {
    answer found = ANSWER_SATISFIABLE;
    while (c.chosen.size < conflict->size &&
           (found = pl_solve_subset(&c.solver, &c.chosen)) == ANSWER_SATISFIABLE)
      add_correction_set(&c);
    if (found == ANSWER_UNSATISFIABLE) take_core_if_smaller(&c, conflict);
    if (pl_ok(ctx)) pl_lightest_hitting_set(ctx, &c.corrections, &c.chosen);
  }

  pl_subset_solver_free(&c.solver);
  pl_instance_free(ctx, &c.corrections);
  pl_preferring_free(ctx, &c.growing);
  RELEASE(ctx, c.frequency, c.chosen, c.wishes);
}
