// What the user's cost and rules read of a plan.
#include "local/routes/fleet.h"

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

static void add_partner(planned_visit *own, uint32_t other, bool rides_with) {
  uint32_t i = 0;
  while (i < own->partner_count && own->partners[i] != other) i++;
  if (i == MOST_PARTNERS) return;
  own->partners[i] = other;
  own->rides_with[i] |= rides_with;
  own->partner_count = MAX(own->partner_count, i + 1);
}

// Whether the constraint says that the difference of the two vehicles is 0.
static bool ties_vehicles(const fleet *f, uint32_t index, dependence both) {
  const invariant *const n = &f->graph->at.at[index];
  const invariant_details *const d = &f->graph->details.at[index];
  if (n->kind != INVARIANT_RANGE || d->count != 2 || n->low != d->constant ||
      n->high != d->constant)
    return false;
  const summand a = pl_read_of(f->graph, index, 0), b = pl_read_of(f->graph, index, 1);
  const uint32_t one = f->visits[both.visits[0] - 1].vehicle,
                 other = f->visits[both.visits[1] - 1].vehicle;
  return !a.when && !b.when && a.factor == -b.factor && MIN(a.of, b.of) == MIN(one, other) &&
         MAX(a.of, b.of) == MAX(one, other);
}

// Two visits are partners if a hard constraint depends on both of them, and on no other.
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
      add_partner(&f->visits[all[i].visits[k] - 1], all[i].visits[!k] - 1,
                  ties_vehicles(f, i, all[i]));
  }
  pl_free(g->ctx, all);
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
