// The first values. Each decision in turn takes the value of least energy, and those that weigh
// most in the constraints go first. For a packing that is first-fit decreasing, and for a colouring
// it is largest degree first.
#include "local/moves/mover.h"

#include <math.h>

enum {
  // All the decisions together get about this much work, some 0.3 s, to try values...
  WORK = 30000000,
  // ...but each may try this many...
  FEWEST_SAMPLES = 4,
  // ...and a wide range gains nothing from more than this many.
  MOST_SAMPLES = 1000,
};

static double weight_in_constraints(const invariant_graph *g, const decision *d) {
  const invariant *const n = &g->at.at[d->source];
  const uint32_t end = n->has_value_uses
                           ? pl_first_use_when(g, d->source, MAX(d->least - n->low, 1) + 2)
                           : n->plain_end;
  double total = 0;
  for (const invariant_use *use = g->uses.at + n->first_use; use < g->uses.at + end; use++) {
    const invariant *const user = &g->at.at[use->target];
    if (pl_has_input(user) && (user->is_hard || !pl_is_constraint(user)))
      total += fabs((double)use->factor);
  }
  pl_spend(g->ctx, 1 + end - n->first_use);
  return total;
}

// The late invariants are left out, so the graph is unsettled, and each value is simply assigned.
static void take_best_value(mover *m, const decision *d, uint64_t samples) {
  invariant_graph *const g = m->graph;
  int64_t best = pl_value_of(m, d);
  double least = pl_can_take(d, best) ? g->now.energy[0] : INFINITY;
  for (uint64_t i = 0; i < MIN(d->count, samples) && pl_report_steps(g); i++) {
    // Half of a sample are the first values, since those that come first are often filled first.
    const int64_t value = pl_nth_value(
        d, d->count <= samples || i < samples / 2 ? i : pl_random_up_to(&m->random, d->count - 1));
    pl_assign_source(g, d->source, value);
    pl_settle_early(g);
    g->now.trail = 0;
    if (g->now.energy[0] >= least - ENERGY_PRECISION * fabs(g->now.energy[0])) continue;
    least = g->now.energy[0];
    best = value;
  }
  pl_assign_source(g, d->source, best);
  pl_settle_early(g);
  g->moves++;
}

void pl_raise_decision(mover *m, expression e) {
  const uint32_t place = m->graph->details.at[e.term.of].decision;
  const decision *const d = place && !e.term.when ? &m->model->decisions.at[place - 1] : NULL;
  if (d && d->kind == DECISION_VALUE)
    pl_assign_source(m->graph, d->source, e.term.factor > 0 ? d->most : d->least);
}

// A graph that must be connected starts whole, since it is easier to remove a node than to find a
// path.
static void fill_graphs(mover *m) {
  const index_array *const graphs = &m->model->graphs;
  for (size_t i = 0; i < graphs->size; i++)
    for (uint32_t k = 0; k < m->graph->details.at[graphs->at[i]].count && pl_report_steps(m->graph);
         k++)
      pl_raise_decision(m, pl_operands_of(m->graph, graphs->at[i])[k]);
}

void pl_construct_values(mover *m) {
  invariant_graph *const g = m->graph;
  context *const ctx = g->ctx;
  const decision_array *const all = &m->model->decisions;
  m->order.size = 0;
  for (size_t i = 0; i < all->size && pl_tick(ctx, 2); i++)
    if (all->at[i].kind == DECISION_VALUE)
      PUSH(ctx, m->order, (keyed){~pl_real_key(weight_in_constraints(g, &all->at[i])), i});
  pl_sort_within(ctx, m->order.at, m->order.size);
  fill_graphs(m);
  pl_settle_early(g);

  const uint64_t began = pl_work_done(ctx);
  uint64_t tried = 1;
  for (size_t i = 0; i < m->order.size && pl_ok(ctx); i++) {
    const decision *const d = &all->at[m->order.at[i].value];
    const uint64_t spent = pl_work_done(ctx) - began, left = WORK - MIN(spent, WORK);
    const uint64_t affordable = left / (m->order.size - i) / (1 + spent / tried);
    const uint64_t samples = MIN(MAX(affordable, FEWEST_SAMPLES), MOST_SAMPLES);
    take_best_value(m, d, samples);
    tried += MIN(d->count, samples);
  }
}
