// Clause learning under an ever lower bound on the objective. It asks for twice the last gain for
// as long as that succeeds, so a wide objective takes a few steps for each of its bits; a refusal
// raises the lower bound instead. When neither comes quickly, it asks for any gain at all.
#include "optimise/strategies/pursuit.h"
#include "optimise/strategies/strategies.h"
#include "propagate/branching.h"

// Asks for a model that is better by `step`, and returns the next step.
static uint64_t stride(pursuit *p, uint64_t step, uint64_t conflicts) {
  portfolio *const c = p->oracle.portfolio;
  theory *const t = pl_backend_theory(p->oracle.backend);
  const uint64_t best = pl_steps(c, p->followed), least = pl_steps(c, c->lower);
  step = MIN(step, (best - least + 1) / 2);
  if (step <= 1)
    return pl_pursue(p, LIT_TRUE, conflicts) == ANSWER_SATISFIABLE
               ? 2 * (best - pl_steps(c, c->upper))
               : 1;

  const lit too_much = pl_bound_literal(t, (view_bound){p->objective, best - step + 1});
  const answer found = pl_pursue(p, pl_not(too_much), pl_tuning(c->ctx)->descend.stride_conflicts);
  if (found == ANSWER_SATISFIABLE) return 2 * MIN(best - pl_steps(c, c->upper), UINT64_MAX / 2);
  if (found == ANSWER_UNKNOWN) return p->followed == c->upper ? step / 4 : step;
  pl_prove_steps(p, best - step + 1);
  return step / 2;
}

void pl_descend(void *argument) {
  portfolio *const c = argument;
  pursuit p;
  const bool opened = pl_pursuit_open(&p, c, STRATEGY_DESCEND);
  for (uint64_t step = 1; opened && pl_catch_up(&p);) {
    if (p.followed == NO_COST)
      pl_pursue(&p, LIT_TRUE, UNLIMITED);
    else if (p.followed == c->upper)
      step = stride(&p, step, UNLIMITED);
  }
  pl_oracle_close(&p.oracle);
}
