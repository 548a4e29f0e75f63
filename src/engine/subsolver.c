#include "engine/subsolver.h"

#include <string.h>

#include "base/statistics.h"

const subsolver *const pl_subsolvers[] = {
    &pl_linear_search,  &pl_core_guided,    &pl_clause_weighting, &pl_max_clique,
    &pl_russian_dolls,  &pl_branch_and_cut, &pl_cutting_planes,   &pl_lns,
    &pl_subproblem_lns, &pl_bit_blasting,   &pl_integer_recovery, &pl_local_search_on_rows};
_Static_assert(sizeof pl_subsolvers == SUBSOLVERS * sizeof(subsolver *), "SUBSOLVERS counts them");
_Static_assert(SUBSOLVERS + 6 <= MOST_SUBSOLVERS, "the statistics have room for each");

static bool keep(worker *w, const uint8_t *values, const uint64_t *numbers, uint64_t cost) {
  const instance *const p = w->problem;
  const size_t integers = p->program ? p->program->variables.size + 1 : 0;
  solution *const made = pl_object_new(
      w->ctx, sizeof *made + integers * sizeof *numbers + p->variables + p->soft.count + 1, NULL);
  if (!made) return false;
  made->values = (uint8_t *)(made->numbers + integers);
  if (integers) memcpy(made->numbers, numbers, integers * sizeof *numbers);
  memcpy(made->values + 1, values + 1, p->variables);
  uint32_t variables = p->variables;
  for (size_t at = 0; at < p->soft.lits.size; at = pl_next_clause(&p->soft, at))
    if (pl_variable(pl_soft_literal(p->soft.lits.at + at, &variables)) > p->variables)
      made->values[variables] = pl_clause_holds(p->soft.lits.at + at, made->values);

  assert(cost >= w->known.lower);
  pl_release(w->known.best);
  w->known.best = made;
  w->known.upper = cost;
  pl_spend(w->ctx, (p->hard.lits.size + p->terms.size) / 3);
  pl_end_turn(w->ctx);
  return true;
}

bool pl_offer(worker *w, const uint8_t *values) {
  const instance *const p = w->problem;
  assert(pl_is_boolean(w));
  if (!values || !pl_tick(w->ctx, p->soft.lits.size / 3)) return false;
  const uint64_t cost = pl_instance_cost(p, values);
  return cost < w->known.upper && pl_instance_holds(p, values) && keep(w, values, NULL, cost);
}

void pl_offer_model(worker *w, backend *b) {
  const program *const p = w->problem->program;
  const uint8_t *const values = pl_backend_values(b, w->problem->variables);
  if (!p) pl_offer(w, values);
  if (!p || !values) return;
  const uint64_t *const numbers = pl_backend_numbers(b);
  const uint64_t cost = p->unit * pl_view_value(p, p->objective, values, numbers);
  if (cost < w->known.upper) keep(w, values, numbers, cost);
}

void pl_prove(worker *w, uint64_t bound) {
  if (!pl_ok(w->ctx)) return; // A search that was cut short has proved nothing.
  w->proved = MAX(w->proved, bound);
  w->known.lower = MAX(w->known.lower, MIN(bound, w->known.upper));
}

void pl_forecast(worker *w, double work) {
  const tuning *const tuned = pl_tuning(w->ctx);
  w->bonus = work < tuned->schedule.reach ? tuned->share.for_proof : 0;
}
