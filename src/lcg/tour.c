// A circuit has no subtour. Clauses make its edges a permutation, and this sees to the rest
// (Francis and Stuckey, "Explaining circuit propagation", 2014).
//
// It wakes when an edge or a node comes to hold. A path may not be closed while a node off it
// holds; and once one is closed, no other node does. The reason is the path's edges, and that node.
#include "lcg/propagator.h"

#define NONE UINT32_MAX

typedef struct {
  uint32_t first_edge; // of those that leave it
  uint32_t taken;      // the edge that it was last seen to leave by, from 1
  uint32_t path;       // by its first node, from 1
  bool is_entered;
} town;

typedef struct {
  theory *theory;
  network map;
  lit condition;
  town *towns;
  uint32_t *holding; // the nodes that do
  size_t holding_count;
} round_trip;

// Null if there is none yet.
static const operand *way_out(const theory *t, network map, const town *own) {
  const operand *const edge = own->taken ? &map.edge[own->taken - 1] : NULL;
  return edge && pl_is_known(t, edge->condition) ? edge : NULL;
}

// A second way out is soon refuted, and must not hide the first.
static bool notice(theory *t, uint32_t index, uint32_t place) {
  const propagator *const c = &t->propagators.at[index];
  const network map = pl_network(&t->own, &c->constraint);
  town *const own = (town *)c->state + pl_from(&map.edge[place]);
  if (!way_out(t, map, own)) own->taken = place + 1;
  return true;
}

static void prepare(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  const network map = pl_network(&t->own, &c->constraint);
  town *const towns = c->state =
      pl_allocate(t->ctx, (size_t)map.nodes + 1, sizeof(town) + sizeof(uint32_t));
  if (!towns) return;
  for (uint32_t v = 0, e = 0; v <= map.nodes; v++) {
    while (e < map.edges && pl_from(&map.edge[e]) < v) e++;
    towns[v].first_edge = e;
    if (v < map.nodes) pl_wake_on(t, map.node[v].condition, index, 0);
  }
  for (uint32_t e = 0; e < map.edges; e++) {
    pl_wake_on(t, map.edge[e].condition, index, e + 1);
    if (pl_is_known(t, map.edge[e].condition)) notice(t, index, e);
  }
}

static uint32_t successor(const round_trip *r, uint32_t v) {
  const operand *const edge = way_out(r->theory, r->map, &r->towns[v]);
  return edge ? pl_to(edge) : NONE;
}

// LIT_FALSE if there is no such edge.
static lit edge_between(const round_trip *r, uint32_t from, uint32_t to) {
  uint32_t low = r->towns[from].first_edge;
  const uint32_t end = r->towns[from + 1].first_edge;
  for (uint32_t left = end - low; left > 1; left -= left / 2)
    low += pl_to(&r->map.edge[low + left / 2]) <= to ? left / 2 : 0;
  return low < end && pl_to(&r->map.edge[low]) == to ? r->map.edge[low].condition : LIT_FALSE;
}

// Gives the last node before the path ends, closes, or runs into another.
static uint32_t mark_path(const round_trip *r, uint32_t first) {
  for (uint32_t v = first;;) {
    r->towns[v].path = first + 1;
    const uint32_t next = successor(r, v);
    if (next == NONE || r->towns[next].path) return v;
    v = next;
  }
}

static size_t cite_path(const round_trip *r, uint32_t first, uint32_t last) {
  const size_t start = r->theory->recorded.size;
  pl_cite_literal(r->theory, r->condition);
  for (uint32_t v = first; v != last && pl_tick_within(r->theory->ctx, 1); v = successor(r, v))
    pl_cite_literal(r->theory, r->map.edge[r->towns[v].taken - 1].condition);
  return start;
}

static bool settle_path(const round_trip *r, uint32_t first) {
  theory *const t = r->theory;
  const uint32_t last = mark_path(r, first);
  const lit closing = edge_between(r, last, first);
  if (pl_is_refuted(t, closing)) return true;

  size_t i = 0;
  while (i < r->holding_count && r->towns[r->holding[i]].path == first + 1) i++;
  if (i == r->holding_count && !pl_is_known(t, closing)) return true;
  const size_t start = cite_path(r, first, last);
  if (i < r->holding_count) {
    pl_cite_literal(t, r->map.node[r->holding[i]].condition);
    return pl_imply(t, pl_not(closing), pl_record(t, start));
  }

  pl_cite_literal(t, closing);
  const cause why = pl_record(t, start);
  for (uint32_t v = 0; v < r->map.nodes; v++)
    if (r->towns[v].path != first + 1 && !pl_imply(t, pl_not(r->map.node[v].condition), why))
      return false;
  return true;
}

static bool propagate(theory *t, uint32_t index) {
  const propagator *const c = &t->propagators.at[index];
  round_trip r = {t, pl_network(&t->own, &c->constraint), c->constraint.condition, c->state};
  if (!pl_is_known(t, r.condition)) return true;
  r.holding = (uint32_t *)(r.towns + r.map.nodes + 1);
  for (uint32_t v = 0; v < r.map.nodes; v++) {
    r.towns[v].path = 0;
    r.towns[v].is_entered = false;
    if (pl_is_known(t, r.map.node[v].condition)) r.holding[r.holding_count++] = v;
  }
  for (uint32_t v = 0; v < r.map.nodes; v++)
    if (successor(&r, v) != NONE) r.towns[successor(&r, v)].is_entered = true;
  pl_tick_within(t->ctx, 2 * (size_t)r.map.nodes);

  // What is left after the paths is cycles.
  for (unsigned cycles = 0; cycles < 2; cycles++) {
    for (uint32_t v = 0; v < r.map.nodes; v++) {
      const bool is_start = !r.towns[v].path && (cycles || !r.towns[v].is_entered);
      if (is_start && successor(&r, v) != NONE && !settle_path(&r, v)) return false;
    }
  }
  return true;
}

const propagator_kind pl_tour = {prepare, propagate, NULL, NULL, notice};
