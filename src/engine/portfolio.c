#include "engine/portfolio.h"

static void keep(portfolio *c, const uint8_t *values, uint64_t cost) {
  const instance *const p = c->problem;
  const uint64_t before = c->upper;
  assert(cost >= c->lower);
  for (uint32_t v = 1; v <= p->variables; v++) c->best[v] = values[v];
  c->upper = cost;
  c->news++;
  pl_tick_within(c->ctx, (p->hard.lits.size + p->terms.size) / 3);
  c->changed(c->owner, 0, before, cost);
}

uint64_t pl_offer(portfolio *c, const uint8_t *values) {
  const instance *const p = c->problem;
  if (!values || !pl_tick(c->ctx, p->soft.lits.size / 3)) return NO_COST;
  const uint64_t cost = pl_instance_cost(p, values);
  if (cost >= c->upper || !pl_instance_holds(p, values)) return NO_COST;
  keep(c, values, cost);
  return cost;
}

void pl_offer_model(portfolio *c, backend *b) {
  const program *const p = c->problem->program;
  const uint8_t *const values = pl_backend_values(b, c->problem->variables);
  if (!p || !values) {
    pl_offer(c, values);
    return;
  }

  const uint64_t *const numbers = pl_backend_numbers(b);
  const uint64_t cost = p->unit * pl_view_value(p, p->objective, values, numbers);
  if (cost >= c->upper) return;
  for (size_t v = 1; v <= p->variables.size; v++) c->numbers[v] = numbers[v];
  keep(c, values, cost);
}

bool pl_await_others(portfolio *c) {
  const unsigned waiting = 1U << STRATEGY_VICINITIES;
  return c->enabled & ~waiting && pl_tick(c->ctx, pl_tuning(c->ctx)->schedule.turn) &&
         pl_undecided(c);
}

void pl_prove(portfolio *c, subsolver_id by, uint64_t bound) {
  if (!pl_ok(c->ctx)) return; // a search that was cut short has proved nothing
  c->proved[by] = MAX(c->proved[by], bound);
  const uint64_t before = c->lower;
  c->lower = MAX(before, MIN(bound, c->upper));
  if (c->lower > before && c->lower != NO_COST)
    c->changed(c->owner, c->lower - before, c->upper, c->upper);
}
