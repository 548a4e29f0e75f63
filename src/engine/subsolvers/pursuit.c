#include "engine/subsolvers/pursuit.h"

#include "lcg/branching.h"
#include "lcg/loading.h"

bool pl_pursuit_open(pursuit *p, portfolio *c, subsolver_id owner) {
  *p = (pursuit){.owner = owner, .followed = NO_COST};
  if (!pl_oracle_open(&p->oracle, c, c->choice->kind, owner != STRATEGY_DESCEND)) return false;

  const program *const source = c->problem->program;
  theory *const t = pl_backend_theory(p->oracle.backend);
  p->objective = pl_view_in(t, source->objective);
  for (size_t i = 0; i < source->costs.size && pl_tick(c->ctx, 2); i++) {
    const view cost = source->costs.at[i].of;
    pl_aim(t, pl_view_in(t, cost), 0);
    if (pl_is_literal(cost)) pl_backend_prefer(p->oracle.backend, pl_not(pl_literal_in(cost)));
  }
  pl_aim(t, p->objective, 0);
  return pl_ok(c->ctx);
}

void pl_aim_at_best(pursuit *p) {
  const portfolio *const c = p->oracle.portfolio;
  backend *const b = p->oracle.backend;
  theory *const t = b->theory;
  for (size_t v = 1; v < t->mapped.size; v++) pl_aim(t, t->mapped.at[v], c->numbers[v]);
  for (uint32_t v = 1; v <= c->problem->variables; v++) {
    pl_backend_prefer(b, pl_flip_if(pl_positive(v), !c->best[v]));
    if (v < t->booleans.size && t->booleans.at[v].as_integer)
      pl_aim(t, t->booleans.at[v].as_integer, c->best[v]);
  }
  t->follows_targets = true;
  pl_tick_within(c->ctx, t->mapped.size + c->problem->variables);
}

bool pl_catch_up(pursuit *p) {
  const portfolio *const c = p->oracle.portfolio;
  while (pl_undecided(c) && p->news != c->news) {
    theory *const t = pl_backend_theory(p->oracle.backend);
    p->news = c->news;
    for (; p->facts < c->facts.size; p->facts++)
      pl_raise(t, pl_view_in(t, c->facts.at[p->facts].of), c->facts.at[p->facts].least, BY_FACT);
    if (p->followed == c->upper) continue;

    const view slack = pl_mirror(p->objective);
    p->followed = c->upper;
    pl_aim_at_best(p);
    pl_raise(t, slack, (wide)t->width.at[slack] - pl_steps(c, p->followed) + 1, BY_FACT);
  }
  if (!pl_undecided(c)) return false;

  if (pl_backend_probe(p->oracle.backend, NULL, 0) == ANSWER_UNSATISFIABLE)
    pl_prove(p->oracle.portfolio, p->owner, NO_COST);
  else if (pl_ok(c->ctx))
    pl_prove_steps(p, pl_least(pl_backend_theory(p->oracle.backend), p->objective));
  return pl_undecided(c);
}

void pl_prove_steps(const pursuit *p, wide least) {
  portfolio *const c = p->oracle.portfolio;
  const wide cost =
      MIN(MAX(least, 0), NO_COST / c->problem->program->unit) * c->problem->program->unit;
  pl_prove(c, p->owner, (uint64_t)MIN(cost, NO_COST - 1));
}

static answer solve(pursuit *p, lit assumed, uint64_t conflicts) {
  const answer found = pl_oracle_solve(&p->oracle, &assumed, 1, conflicts);
  if (found == ANSWER_UNSATISFIABLE && !p->oracle.backend->core.size)
    pl_prove(p->oracle.portfolio, p->owner, NO_COST);
  return found;
}

answer pl_pursue(pursuit *p, lit assumed, uint64_t conflicts) {
  theory *const t = p->oracle.backend->theory;
  t->watched = &p->oracle.portfolio->news;
  t->expected = p->news;
  const answer found = solve(p, assumed, conflicts);
  t->watched = NULL;
  return found;
}

answer pl_pursue_within(pursuit *p, const bound_array *bounds, uint64_t conflicts) {
  const lit supposed = pl_suppose(pl_backend_theory(p->oracle.backend), bounds->at, bounds->size);
  const answer found = solve(p, supposed, conflicts);
  EMIT(&p->oracle.sink, pl_not(supposed));
  return found;
}
