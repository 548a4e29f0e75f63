#include "query/checked_solve.h"

#include "base/numbers.h"
#include "formula/digits.h"
#include "query/portfolio_search.h"

static preference preference_for(const context *ctx, ref variable, const model *near,
                                 uint64_t *random) {
  const node *const n = pl_node(ctx, variable);
  uint64_t offset = near ? pl_model_offset(near, n->key) : 0;
  if (n->kind == NODE_VARIABLE)
    return (preference){.of = pl_negate_if(variable, near ? !offset : pl_random(random) >> 63)};
  if (!near) offset = pl_random_up_to(random, pl_width(ctx, variable));
  return (preference){variable, !near, offset};
}

answer pl_solve_elsewhere(query *q, session *s, const ref_array *assumed, const model *near,
                          model **found) {
  context *const ctx = q->object.ctx;
  const bool is_steered = s->choice.strategy.is_strict && s->choice.strategy.items.size;
  if (is_steered || s->choice.kind == SOLVER_EXTERNAL) return ANSWER_UNKNOWN;
  const ref_array *const variables = pl_problem_variables(q);
  uint64_t random = pl_mix(s->choice.seed + q->check.lazy.formulas.size);
  preference_array order = {0};
  for (size_t i = 0; i < variables->size && pl_spend(ctx, 3) && EXTEND(ctx, order, i + 1); i++) {
    const size_t place = pl_random_below(&random, i + 1);
    order.at[i] = order.at[place];
    order.at[place] = preference_for(ctx, variables->at[i], near, &random);
  }

  preferring how = {.preferences = &order, .is_ordered = true, .random = random};
  answer outcome = ANSWER_UNKNOWN;
  if (pl_session_load(s, NULL, 0))
    outcome = pl_solve_preferring(s, &how, assumed, pl_first_conflict_limit(s));
  if (outcome == ANSWER_SATISFIABLE) {
    pl_release(*found);
    *found = pl_session_model(s, assumed->at, assumed->size);
  }
  pl_preferring_free(ctx, &how);
  RELEASE(ctx, order);
  return pl_ok(ctx) ? outcome : ANSWER_UNKNOWN;
}

// A search uses up the hint, so each gets a copy.
answer pl_solve_checked(query *q, model **found) {
  if (!q->options.has_check) return pl_query_solve(q, found);
  context *const ctx = q->object.ctx;
  hint given = q->options.hint;
  q->options.hint = (hint){0};
  q->session->guest = &q->check.lazy;

  model *candidate = NULL;
  answer outcome = ANSWER_SATISFIABLE;
  bool looks_elsewhere = false;
  while (outcome == ANSWER_SATISFIABLE) {
    pl_hint_copy(ctx, &q->options.hint, &given);
    outcome = looks_elsewhere
                  ? pl_solve_elsewhere(q, q->session, &q->options.assumed, NULL, &candidate)
                  : ANSWER_UNKNOWN;
    if (outcome == ANSWER_UNKNOWN && pl_ok(ctx)) outcome = pl_query_solve(q, &candidate);
    pl_hint_free(ctx, &q->options.hint);
    if (outcome != ANSWER_SATISFIABLE) break;
    const check_verdict verdict = pl_judge(q, candidate);
    if (verdict == CHECK_ACCEPTS) break;
    if (!pl_ok(ctx)) outcome = ANSWER_UNKNOWN;
    looks_elsewhere = verdict == CHECK_REJECTS && !looks_elsewhere && !pl_has_hint(&given);
  }

  const bool replaces = found && outcome == ANSWER_SATISFIABLE;
  pl_release(replaces ? *found : candidate);
  if (replaces) *found = candidate;
  pl_hint_free(ctx, &given);
  return outcome;
}
