#include "local/moves/insertion.h"

#include <math.h>

enum {
  NEIGHBOURS_TRIED = 12, // The cheapest position is nearly always beside one of the nearest nodes.
  DEPOTS_TRIED = 64,     // This many are searched for a route that is empty.
  BLINK_ONE_IN = 50,     // A position is overlooked this often, which varies the results.
  // Finding the neighbours may take this many probes, some 0.2 s, and one for each entry of a
  // table.
  PROBES = 4000000,
  // If a node can reach less than this part of the others, insertions would seldom keep to the
  // arcs.
  SPARSE_ONE_IN = 4,
};

double pl_probe_arc(invariant_graph *g, const tour *t, uint32_t from, uint32_t to) {
  const graph_state before = g->now;
  pl_assign_source(g, t->successors + from, to + 1);
  pl_settle_early(g);
  const double change = g->now.energy[0] - before.energy[0];
  pl_undo(g, before);
  return change;
}

// The tables that a successor indexes show what is near, even where the energy does not. That is so
// if the cost is late, as with set-up times, or if the length is only limited by a constraint.
static double looked_up(const invariant_graph *g, const tour *t, uint32_t from, uint32_t to) {
  const invariant *const source = &g->at.at[t->successors + from];
  double total = 0;
  for (const invariant_use *use = g->uses.at + source->first_use;
       use < g->uses.at + source->plain_end; use++) {
    const invariant *const n = &g->at.at[use->target];
    if (n->kind == INVARIANT_TABLE)
      total += (double)pl_apply(n, n->input + use->factor * (to + 1 - source->value));
  }
  return total;
}

typedef struct {
  double energy, looked_up; // The second breaks ties.
} arc_cost;

static bool is_cheaper(arc_cost a, arc_cost b) {
  return a.energy < b.energy || (a.energy == b.energy && a.looked_up < b.looked_up);
}

static void list_neighbours(mover *m, tour *t, uint32_t stop, uint64_t samples) {
  invariant_graph *const g = m->graph;
  const decision *const d = &m->model->decisions.at[t->first_decision + stop];
  const bool is_cost_late = g->at.at[m->model->goals.at[0]].is_late;
  uint32_t *const nearest = t->neighbours + (size_t)stop * NEIGHBOURS;
  arc_cost costs[NEIGHBOURS];
  uint32_t count = 0;
  const uint64_t first = pl_random_up_to(&m->random, d->count - 1),
                 stride = (d->count - 1) / samples + 1;
  for (uint64_t i = 0; i < d->count && pl_report_steps(g); i += stride) {
    const int64_t to = pl_nth_value(d, (first + i) % d->count) - 1;
    if (to < 0 || to >= t->size || to == stop || t->is_depot[to]) continue;
    const arc_cost cost = {is_cost_late ? 0 : pl_probe_arc(g, t, stop, (uint32_t)to),
                           looked_up(g, t, stop, (uint32_t)to)};
    if (count == NEIGHBOURS && !is_cheaper(cost, costs[count - 1])) continue;
    uint32_t place = count < NEIGHBOURS ? count++ : count - 1;
    for (; place && is_cheaper(cost, costs[place - 1]); place--) {
      costs[place] = costs[place - 1];
      nearest[place] = nearest[place - 1];
    }
    costs[place] = cost;
    nearest[place] = (uint32_t)to;
  }
  t->degrees[stop] = count;
}

typedef struct {
  mover *mover;
  const tour *tour;
  uint32_t stop, best; // It goes after `best`, which is the node itself if it stays out.
  double least;
} insertion;

// An insertion is taken not to lower the late energy, so most need no late evaluation.
static void try_after(insertion *n, uint32_t place) {
  invariant_graph *const g = n->mover->graph;
  if (place == n->best || (n->best != n->stop && !pl_draw(n->mover, BLINK_ONE_IN))) return;
  const graph_state before = g->now;
  pl_put_after(g, n->tour, n->stop, place);
  pl_settle_early(g);
  if (pl_energy_of(g) < n->least && pl_settle(g, n->least)) {
    n->least = pl_energy_of(g);
    n->best = place;
  }
  pl_undo(g, before);
  g->steps += 4;
}

static void try_beside(insertion *n, uint32_t other) {
  try_after(n, other);
  try_after(n, pl_previous_node(n->mover->graph, n->tour, other));
}

static void try_empty_route(insertion *n) {
  const tour *const t = n->tour;
  invariant_graph *const g = n->mover->graph;
  const size_t first = pl_draw(n->mover, t->depots.size);
  for (size_t i = 0; i < MIN(t->depots.size, DEPOTS_TRIED); i++, g->steps++) {
    const uint32_t depot = t->depots.at[(first + i) % t->depots.size];
    if (!pl_is_visited(g, t, depot) || !t->is_depot[pl_next_node(g, t, depot)]) continue;
    try_after(n, depot);
    return;
  }
}

// Returns a node that is on the cycle, or `size` if there is none.
static uint32_t some_visited(mover *m, const tour *t) {
  for (uint32_t i = 0, stop = pl_draw(m, t->size); i < t->size;
       i++, stop = (stop + 1) % t->size, m->graph->steps++)
    if (pl_is_visited(m->graph, t, stop)) return stop;
  return t->size;
}

bool pl_insert_node(mover *m, const tour *t, uint32_t stop, bool is_optional) {
  invariant_graph *const g = m->graph;
  assert(t->is_partial || !is_optional);
  if (pl_is_visited(g, t, stop))
    return true; // It was the partner of the first node of an empty cycle.
  insertion n = {m, t, stop, stop, is_optional ? pl_energy_of(g) : INFINITY};
  uint32_t tried = 0;
  for (uint32_t i = 0; i < t->degrees[stop] && tried < NEIGHBOURS_TRIED; i++) {
    const uint32_t other = t->neighbours[(size_t)stop * NEIGHBOURS + i];
    if (!pl_is_visited(g, t, other)) continue;
    try_beside(&n, other);
    tried++;
  }
  try_empty_route(&n);
  // With few neighbours on the cycle, some other stretch of it is tried too.
  uint32_t place = tried < NEIGHBOURS_TRIED / 4 ? some_visited(m, t) : t->size;
  if (!tried && place == t->size) {
    place = t->degrees[stop] ? t->neighbours[(size_t)stop * NEIGHBOURS] : (stop + 1) % t->size;
    try_after(&n, place);
  } else {
    for (uint32_t i = 0, at = place; at < t->size && i < NEIGHBOURS && (!i || at != place);
         i++, at = pl_next_node(g, t, at))
      try_after(&n, at);
  }
  if (n.best != stop) pl_put_after(g, t, stop, n.best);
  return (n.best != stop || is_optional) && pl_settle(g, INFINITY);
}

static void close_cycle(invariant_graph *g, const tour *t, const uint32_t *nodes, size_t count) {
  for (size_t i = 0; count > 1 && i < count && pl_report_steps(g); i++)
    pl_set_arc(g, t, nodes[i], nodes[(i + 1) % count]);
}

// The path goes to the nearest neighbour that it has not passed, or else to any such node.
static void follow_neighbours(mover *m, const tour *t) {
  context *const ctx = m->graph->ctx;
  uint8_t *const is_passed = NEW(ctx, uint8_t, t->size);
  m->nodes.size = 0;
  for (uint32_t at = 0, spare = 0;
       is_passed && PUSH(ctx, m->nodes, at) && m->nodes.size < t->size && pl_tick(ctx, 10);) {
    is_passed[at] = true;
    const uint32_t *const near = t->neighbours + (size_t)at * NEIGHBOURS;
    uint32_t i = 0;
    while (i < t->degrees[at] && is_passed[near[i]]) i++;
    while (is_passed[spare]) spare++;
    at = i < t->degrees[at] ? near[i] : spare;
  }
  close_cycle(m->graph, t, m->nodes.at, m->nodes.size);
  pl_free(ctx, is_passed);
}

// The cycle starts with the depots, and the other nodes are inserted in a random order.
static void insert_all(mover *m, const tour *t) {
  invariant_graph *const g = m->graph;
  m->nodes.size = 0;
  APPEND(g->ctx, m->nodes, t->depots.at, t->depots.size);
  for (uint32_t i = 0; i < t->size; i++)
    if (!t->is_depot[i]) PUSH(g->ctx, m->nodes, i);
  if (!pl_ok(g->ctx)) return;
  pl_shuffle(m, m->nodes.at + t->depots.size, t->size - t->depots.size);
  size_t placed = MIN(MAX(t->depots.size, 2), t->size);
  close_cycle(g, t, m->nodes.at, placed);
  for (bool goes_on = pl_settle(g, INFINITY); goes_on && placed < t->size; placed++) {
    g->now.trail = 0;
    goes_on = pl_report_steps(g) && pl_insert_node(m, t, m->nodes.at[placed], t->is_partial);
  }
  for (size_t i = 2; !t->is_partial && i < t->size && pl_report_steps(g); i++)
    if (!pl_is_visited(g, t, m->nodes.at[i])) pl_put_after(g, t, m->nodes.at[i], m->nodes.at[0]);
}

// Returns whether the node has been dropped, which it is if that lowers the energy.
static bool drop_if_better(invariant_graph *g, const tour *t, uint32_t stop) {
  if (!pl_is_visited(g, t, stop) || t->is_depot[stop]) return false;
  const uint32_t before = pl_previous_node(g, t, stop), after = pl_next_node(g, t, stop);
  if (before == after) return false;
  g->now.trail = 0;
  const graph_state earlier = g->now;
  const double energy = pl_energy_of(g);
  pl_set_arc(g, t, before, after);
  pl_set_arc(g, t, stop, stop);
  if (pl_settle(g, energy) && pl_energy_of(g) < energy) return true;
  pl_undo(g, earlier);
  return false;
}

// A partial tour may pay only once it is long, which no single insertion shows. So this inserts
// every node and drops those that do not pay, and goes back to the present tour if that was better.
static void try_from_full(mover *m, const tour *t) {
  enum { MOST_PASSES = 4 }; // Each pass drops far fewer nodes than the last.
  invariant_graph *const g = m->graph;
  uint32_t *const kept = pl_settle(g, INFINITY) ? NEW(g->ctx, uint32_t, t->size) : NULL;
  if (!kept) return;
  const double energy = pl_energy_of(g);
  for (uint32_t i = 0; i < t->size; i++) kept[i] = pl_next_node(g, t, i);
  bool goes_on = true;
  for (size_t i = 0; i < m->nodes.size && goes_on; i++) {
    g->now.trail = 0;
    goes_on = pl_report_steps(g) && pl_insert_node(m, t, m->nodes.at[i], false);
  }
  for (unsigned pass = 0, drops = 1; goes_on && drops && pass < MOST_PASSES; pass++) {
    drops = 0;
    for (uint32_t i = 0; i < t->size && pl_report_steps(g); i++) drops += drop_if_better(g, t, i);
  }
  if (!goes_on || pl_energy_of(g) >= energy) pl_follow_successors(g, t, kept);
  pl_free(g->ctx, kept);
}

bool pl_construct_tour(mover *m, tour *t) {
  invariant_graph *const g = m->graph;
  t->neighbours = TAKE(g->ctx, g->owned, uint32_t, (size_t)t->size * NEIGHBOURS);
  t->degrees = TAKE(g->ctx, g->owned, uint32_t, t->size);
  if (!pl_settle(g, INFINITY)) return false;
  uint64_t arcs = 0;
  for (uint32_t i = 0; i < t->size && pl_ok(g->ctx); i++) {
    list_neighbours(m, t, i, (PROBES + g->table_entries) / t->size + NEIGHBOURS);
    arcs += MIN(m->model->decisions.at[t->first_decision + i].count, t->size);
  }
  if (!pl_ok(g->ctx)) return false;
  if (!t->is_partial && arcs < (uint64_t)t->size * t->size / SPARSE_ONE_IN)
    follow_neighbours(m, t);
  else
    insert_all(m, t);
  if (t->is_partial) try_from_full(m, t);
  return pl_ok(g->ctx);
}
