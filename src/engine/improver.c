#include "engine/improver.h"

bool pl_improver_open(improver *p, worker *w, bool propagates_rows) {
  *p = (improver){.program = pl_program_of(w->component), .followed = NO_COST};
  if (!pl_oracle_open(&p->oracle, w, SOLVER_MINISAT, propagates_rows)) return false;

  theory *const t = pl_backend_theory(p->oracle.backend);
  p->objective = pl_view_in(t, p->program->objective);
  for (size_t i = 0; i < p->program->costs.size && pl_tick(w->ctx, 2); i++) {
    const view cost = p->program->costs.at[i].of;
    pl_aim(t, pl_view_in(t, cost), 0);
    if (pl_is_literal(cost)) pl_backend_prefer(p->oracle.backend, pl_not(pl_literal_in(cost)));
  }
  pl_aim(t, p->objective, 0);
  return pl_ok(w->ctx);
}

void pl_aim_at_best(improver *p) {
  const worker *const w = p->oracle.worker;
  solution *const best = pl_share(w->known.best); // A better one may replace it at any tick.
  backend *const b = p->oracle.backend;
  theory *const t = b->theory;
  for (size_t v = 1; !pl_is_boolean(w) && v < t->mapped.size; v++)
    pl_aim(t, t->mapped.at[v], best->numbers[v]);
  for (uint32_t v = 1; v <= w->problem->variables; v++) {
    pl_backend_prefer(b, pl_flip_if(pl_positive(v), !best->values[v]));
    if (v < t->booleans.size && t->booleans.at[v].as_integer)
      pl_aim(t, t->booleans.at[v].as_integer, best->values[v]);
  }
  pl_release(best);
  t->follows_targets = true;
  pl_tick_within(w->ctx, t->mapped.size + w->problem->variables);
}

bool pl_catch_up(improver *p) {
  worker *const w = p->oracle.worker;
  while (pl_undecided(w)) {
    theory *const t = pl_backend_theory(p->oracle.backend);
    if (p->followed != w->known.upper) {
      const view slack = pl_mirror(p->objective);
      p->followed = w->known.upper;
      pl_aim_at_best(p);
      pl_raise(t, slack, (wide)t->width.at[slack] - pl_steps(p, p->followed) + 1, BY_FACT);
    }
    if (pl_backend_probe(p->oracle.backend, NULL, 0) == ANSWER_UNSATISFIABLE)
      pl_prove(w, NO_COST);
    else if (pl_ok(w->ctx))
      pl_prove_steps(p, pl_least(pl_backend_theory(p->oracle.backend), p->objective));
    if (p->followed == w->known.upper) break;
  }
  return pl_undecided(w);
}

void pl_prove_steps(const improver *p, wide least) {
  const wide cost = MIN(MAX(least, 0), NO_COST / p->program->unit) * p->program->unit;
  pl_prove(p->oracle.worker, (uint64_t)MIN(cost, NO_COST - 1));
}

static answer solve(improver *p, lit assumed, uint64_t conflicts) {
  const answer found = pl_oracle_solve(&p->oracle, &assumed, 1, conflicts);
  if (found == ANSWER_UNSATISFIABLE && !p->oracle.backend->core.size)
    pl_prove(p->oracle.worker, NO_COST);
  return found;
}

answer pl_improve(improver *p, lit assumed, uint64_t conflicts) {
  theory *const t = p->oracle.backend->theory;
  t->watched = &p->oracle.worker->known.upper;
  t->expected = p->followed;
  const answer found = solve(p, assumed, conflicts);
  t->watched = NULL;
  return found;
}

answer pl_improve_within(improver *p, const bound_array *bounds, uint64_t conflicts) {
  const lit supposed = pl_suppose(pl_backend_theory(p->oracle.backend), bounds->at, bounds->size);
  const answer found = solve(p, supposed, conflicts);
  EMIT(&p->oracle.sink, pl_not(supposed));
  return found;
}
