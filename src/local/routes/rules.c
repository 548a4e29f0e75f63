// What the user's cost and rules read of a plan.
#include "local/routes/fleet.h"

#include <math.h>

// These are the visits, from 1, that an invariant depends on, as long as there are at most two.
typedef struct {
  uint32_t visits[2];
  bool has_more;
} dependence;

static void include(dependence *own, dependence other) {
  own->has_more |= other.has_more;
  for (size_t i = 0; i < 2; i++) {
    const uint32_t visit = other.visits[i];
    if (!visit || visit == own->visits[0] || visit == own->visits[1]) continue;
    if (own->visits[1]) own->has_more = true;
    own->visits[own->visits[0] != 0] = visit;
  }
}

static void add_partner(planned_visit *own, uint32_t other) {
  for (uint32_t i = 0; i < own->partner_count; i++)
    if (own->partners[i] == other) return;
  if (own->partner_count < MOST_PARTNERS) own->partners[own->partner_count++] = other;
}

// Two visits are partners if a hard constraint depends on both of them, and on no other visit.
// A visit has at most MOST_PARTNERS of them.
static void find_partners(fleet *f) {
  const invariant_graph *const g = f->graph;
  dependence *const all = NEW(g->ctx, dependence, g->at.size);
  if (!all) return;
  for (uint32_t i = 0; i < f->shape.visits; i++) {
    const planned_visit *const own = &f->visits[i];
    all[own->next].visits[0] = all[own->vehicle].visits[0] = all[own->begin].visits[0] = i + 1;
  }

  for (uint32_t i = 1; i < g->at.size && pl_tick(g->ctx, 1); i++) {
    const invariant *const n = &g->at.at[i];
    if (!n->is_late || !n->level) continue;
    for (uint32_t k = 0; k < pl_reads_of(g, i) && !all[i].has_more && pl_tick(g->ctx, 1); k++)
      include(&all[i], all[pl_read_of(g, i, k).of]);
    if (!n->is_hard || all[i].has_more || !all[i].visits[1]) continue;
    for (size_t k = 0; k < 2; k++)
      add_partner(&f->visits[all[i].visits[k] - 1], all[i].visits[!k] - 1);
  }
  pl_free(g->ctx, all);
}

// Returns how many constraints are violated with the two visits on these vehicles, from 1. The
// second is absent for vehicle 0.
static uint32_t broken_with(fleet *f, const uint32_t visits[2], int64_t first, int64_t second) {
  invariant_graph *const g = f->graph;
  const graph_state before = g->now;
  pl_choose_visit(f, visits[1], second != 0);
  pl_choose_visit(f, visits[0], true);
  pl_assign_source(g, f->visits[visits[0]].vehicle, first);
  pl_assign_source(g, f->visits[visits[1]].vehicle, second);
  pl_settle(g, INFINITY);
  const uint32_t broken = g->now.broken;
  pl_undo(g, before);
  return broken;
}

// Finds by trial whether each partner must be present with the visit, and on the same vehicle. Each
// vehicle is tried equally often for each of the two, so a rule on one of them alone cancels out.
void pl_study_partners(fleet *f) {
  for (uint32_t i = 0; i < f->shape.visits && pl_report_steps(f->graph); i++) {
    planned_visit *const own = &f->visits[i];
    for (uint32_t k = 0; k < own->partner_count; k++) {
      const uint32_t both[] = {i, own->partners[k]};
      const planned_visit *const other = &f->visits[both[1]];
      own->needs[k] = other->choice && other->choice != own->choice &&
                      !f->graph->at.at[other->vehicle].low &&
                      broken_with(f, both, 1, 0) > broken_with(f, both, 1, 1);
      own->rides_with[k] =
          f->shape.vehicles < 2 || broken_with(f, both, 1, 1) + broken_with(f, both, 2, 2) <
                                       broken_with(f, both, 1, 2) + broken_with(f, both, 2, 1);
    }
  }
}

void pl_study_rules(fleet *f, const decision_array *decisions) {
  const invariant_graph *const g = f->graph;
  for (planned_visit *own = f->visits; own < f->visits + f->shape.visits && pl_tick(g->ctx, 3);
       own++) {
    f->sees_vehicles |= pl_is_read(f, own->vehicle);
    f->sees_begins |= pl_is_read(f, own->begin);
    f->sees_order |= pl_is_read(f, own->next);
    if (g->details.at[own->begin].polarity & GAINS_BY_RISING) f->gains_by_waiting = true;

    const uint32_t source = own->present.term.of, place = g->details.at[source].decision;
    const decision *const d = place ? &decisions->at[place - 1] : NULL;
    if (d && d->kind == DECISION_VALUE && d->count == 2 &&
        g->at.at[source].high - g->at.at[source].low == 1)
      own->choice = source;
    f->has_choices |= own->choice != 0;
  }
  for (uint32_t v = 0; v < f->shape.vehicles && pl_tick(g->ctx, 1); v++)
    f->sees_usage |= pl_is_read(f, f->routes[v].first);
  if (f->sees_vehicles || f->sees_begins || f->sees_order) find_partners(f);
}
