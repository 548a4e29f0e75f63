// Linear search from above on the solver that learns pseudo-Boolean constraints by cutting planes.
// That solver can count, so it refutes problems such as the pigeonhole principle, which take
// exponentially many steps of resolution. Its phases follow the best solution.
#include "base/numbers.h"
#include "engine/objective_search.h"
#include "engine/oracle.h"

typedef struct {
  objective_search steps;
  oracle oracle;
  uint64_t total, unit; // These are the sum of the soft weights, and their common divisor.
  uint64_t conflicts;
} search;

static bool synchronise(objective_search *steps) {
  search *const s = (search *)steps;
  const worker *const w = s->oracle.worker;
  const weighted_array *const soft = &s->oracle.soft;
  while (pl_undecided(w) && steps->upper != w->known.upper / s->unit) {
    steps->upper = w->known.upper / s->unit;
    for (uint32_t v = 1; v <= w->problem->variables; v++)
      pl_backend_prefer(s->oracle.backend, pl_flip_if(pl_positive(v), !w->known.best->values[v]));
    for (size_t i = 0; i < soft->size; i++)
      pl_backend_prefer(s->oracle.backend, soft->at[i].literal);
    if (!pl_backend_add_row(s->oracle.backend, soft->at, soft->size,
                            s->total - w->known.upper + s->unit, true))
      return false;
    pl_tick(w->ctx, w->problem->variables + soft->size);
  }
  // A bound cannot be taken back, so it asks only for the least gain.
  steps->lower = steps->upper - 1;
  return pl_undecided(w);
}

// Each call gets more conflicts than the last, so that one of them must finish.
static answer solve(objective_search *steps, UNUSED wide most) {
  search *const s = (search *)steps;
  assert(most == steps->lower);
  s->conflicts += pl_tuning(s->oracle.worker->ctx)->cutting_planes.conflicts;
  const answer found = pl_oracle_solve(&s->oracle, NULL, 0, s->conflicts);
  if (found == ANSWER_UNSATISFIABLE) pl_prove(s->oracle.worker, NO_COST);
  return found;
}

static void run(worker *w) {
  search s = {{synchronise, solve}};
  if (pl_oracle_open(&s.oracle, w, SOLVER_CUTTING_PLANES, false)) {
    for (size_t i = 0; i < s.oracle.soft.size; i++) {
      s.total += s.oracle.soft.at[i].weight;
      s.unit = pl_gcd(s.oracle.soft.at[i].weight, s.unit);
    }
    while (!w->known.best && pl_undecided(w)) solve(&s.steps, 0);
    s.steps.upper = -1;
    pl_search_objective(&s.steps);
  }
  pl_oracle_close(&s.oracle);
}

static double share(const worker *w) {
  return pl_is_boolean(w) && w->problem->rows.size ? pl_tuning(w->ctx)->share.ordinary : 0;
}

const subsolver pl_cutting_planes = {"cutting_planes", share, run};
