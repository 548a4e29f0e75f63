// Clause learning under an ever lower bound on the objective. It asks for twice the last gain for
// as long as that succeeds, so a wide objective takes a few steps for each of its bits; a refusal
// raises the lower bound instead. When neither comes quickly, it asks for any gain at all.
#include "engine/subsolvers/pursuit.h"
#include "engine/subsolvers/strategies.h"
#include "lcg/branching.h"

static uint64_t twice_the_gain(const portfolio *c, uint64_t before) {
  return 2 * MIN(before - pl_steps(c, c->upper), UINT64_MAX / 2);
}

static answer pursue_for(pursuit *p, uint64_t work) {
  theory *const t = p->oracle.backend->theory;
  t->work_limit = pl_work_done(t->ctx) + work;
  const answer found = pl_pursue(p, LIT_TRUE, UNLIMITED);
  t->work_limit = UNLIMITED;
  return found;
}

static bool is_stalled(const pursuit *p, answer found) {
  const portfolio *const c = p->oracle.portfolio;
  return found == ANSWER_UNKNOWN && p->news == c->news && pl_undecided(c) &&
         !pl_theory_is_outdated(p->oracle.backend->theory);
}

// Once no strategy has found a better model for a while, what is left may well be the proof. This
// strategy is the likeliest to give one, and by the solver's own decisions. It then takes
// ever longer turns between staying near the best model and focusing on its latest conflicts.
static answer seek_any_gain(pursuit *p) {
  portfolio *const c = p->oracle.portfolio;
  const tuning *const tuned = pl_tuning(c->ctx);
  theory *const t = p->oracle.backend->theory;
  const double planned = t->strategy.share;
  answer found = pursue_for(p, tuned->descend.patience);
  for (uint64_t turn = tuned->descend.patience; is_stalled(p, found); turn += turn / 4 + 1) {
    c->share[STRATEGY_DESCEND] = tuned->share.leading;
    t->strategy.share = planned * tuned->share.trailing;
    t->is_focused = true;
    t->follows_targets = false;
    found = pursue_for(p, turn);

    t->is_focused = false;
    pl_aim_at_best(p);
    if (is_stalled(p, found)) found = pursue_for(p, turn);
  }
  c->share[STRATEGY_DESCEND] = 1;
  t->strategy.share = planned;
  return found;
}

// Asks for a model that is better by `step`, and returns the next step.
static uint64_t stride(pursuit *p, uint64_t step) {
  portfolio *const c = p->oracle.portfolio;
  theory *const t = pl_backend_theory(p->oracle.backend);
  const uint64_t best = pl_steps(c, p->followed), least = pl_steps(c, c->lower);
  t->strategy.share =
      c->problem->program->strategy.is_given; // any other is only for the first model
  step = MIN(step, (best - least) - (best - least) / 2);
  if (step <= 1) return seek_any_gain(p) == ANSWER_SATISFIABLE ? twice_the_gain(c, best) : 1;

  const lit too_much = pl_bound_literal(t, (view_bound){p->objective, best - step + 1});
  const answer found = pl_pursue(p, pl_not(too_much), pl_tuning(c->ctx)->descend.stride_conflicts);
  if (found == ANSWER_SATISFIABLE) return twice_the_gain(c, best);
  if (found == ANSWER_UNKNOWN) return p->followed == c->upper ? step / 4 : step;
  pl_prove_steps(p, best - step + 1);
  return step / 2;
}

static void call_for_circuits(const pursuit *p) {
  portfolio *const c = p->oracle.portfolio;
  const tuning *const tuned = pl_tuning(c->ctx);
  theory *const t = p->oracle.backend->theory;
  if (t->slow_rounds < t->slow_round_limit) return;
  t->slow_round_limit = UNLIMITED;
  if (pl_lowered_size(c->problem->program) <= tuned->lowering.largest)
    c->enabled |= 1U << STRATEGY_CIRCUITS;
}

// The others have little to go by until there is one.
static void seek_first_model(pursuit *p) {
  portfolio *const c = p->oracle.portfolio;
  c->share[STRATEGY_DESCEND] = pl_tuning(c->ctx)->share.leading;
  p->oracle.backend->theory->strategy.share = 1;
  pl_pursue(p, LIT_TRUE, UNLIMITED);
  c->share[STRATEGY_DESCEND] = 1;
}

void pl_descend(void *argument) {
  portfolio *const c = argument;
  pursuit p;
  const bool opened = pl_pursuit_open(&p, c, STRATEGY_DESCEND);
  if (opened)
    p.oracle.backend->theory->slow_round_limit = pl_tuning(c->ctx)->lowering.first_slow_rounds;
  for (uint64_t step = 1; opened && pl_catch_up(&p); call_for_circuits(&p)) {
    if (p.followed == NO_COST)
      seek_first_model(&p);
    else if (p.followed == c->upper)
      step = stride(&p, step);
  }
  pl_oracle_close(&p.oracle);
}
