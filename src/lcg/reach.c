// Each node that holds is reached from an origin, through nodes and edges that hold.
//
// It wakes when a node or an edge fails, or a node comes to hold. What cannot be reached does not
// hold, and a cut node or a bridge that has a node behind it that holds must hold too. The reason
// is two nodes that hold, and the nodes and edges that fail around one of them (de Uña, Gange,
// Schachte and Stuckey, 2016).
//
// That takes a search of the whole network. In a large one it is put off for as long as there is a
// detour around whatever fails, which only delays the finding of cuts.
#include "lcg/maze.h"

enum {
  // Each change pays for searching this many nodes and edges, so a small network is searched each
  // time.
  CREDIT_PER_CHANGE = 500,
  // Nodes. The searches for a part that is cut off grow so fast that only the last one counts.
  SMALLEST_POCKET = 16,
  POCKET_GROWTH = 4,
};

typedef struct {
  maze maze;
  uint32_t origin;    // of the last whole search, which left nothing that it could not reach
  uint32_t *failures; // since then: the nodes and edges that are spared
  size_t failure_count;
  int64_t wait; // until the next whole search is due
} explorer;

static explorer *explorer_of(const constraint *r) { return ((const propagator *)r)->state; }

// The places that it watches are each node's and edge's failing, each node's holding, and the
// condition.
static void prepare(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  const network map = pl_network(&t->own, &c->constraint);
  const uint32_t parts = map.nodes + map.edges;
  explorer *const e = c->state =
      pl_allocate(t->ctx, 1, sizeof *e + parts * sizeof(uint32_t) + pl_maze_bytes(map));
  if (!e) return;
  e->failures = (uint32_t *)(e + 1);
  e->maze = pl_maze_in(e->failures + parts, map);

  for (uint32_t i = 0; i < parts; i++) pl_wake_on(t, pl_not(map.node[i].condition), index, 1 + i);
  for (uint32_t v = 0; v < map.nodes; v++)
    pl_wake_on(t, map.node[v].condition, index, 1 + parts + v);
  pl_wake_on(t, c->constraint.condition, index, 1 + parts + map.nodes);
}

static bool notice(theory *t, uint32_t index, uint32_t place) {
  explorer *const e = t->propagators.at[index].state;
  const maze *const m = &e->maze;
  const uint32_t parts = m->nodes + m->edges;
  e->wait -= CREDIT_PER_CHANGE;
  const bool is_new_start = place == parts + m->nodes || place == parts + e->origin;
  if (is_new_start || place == e->origin || (place < parts && m->is_directed)) e->wait = 0;
  if (place < parts && !m->is_spared[place]) {
    m->is_spared[place] = true;
    e->failures[e->failure_count++] = place;
  }
  return true;
}

// Takes the failures away one at a time. Some of them may have been undone.
static bool is_still_whole(const theory *t, explorer *e, network map) {
  bool is_whole = e->wait > 0 && (map.origin || pl_is_known(t, map.node[e->origin].condition));
  while (e->failure_count) {
    const uint32_t failed = e->failures[--e->failure_count];
    e->maze.is_spared[failed] = false;
    if (is_whole && pl_is_refuted(t, map.node[failed].condition))
      is_whole = pl_has_detour(t, &e->maze, map, failed);
  }
  return is_whole;
}

// NO_VERTEX if any node will do, and none holds.
static uint32_t find_origin(const theory *t, const constraint *r, tense when) {
  const uint32_t given = pl_network(&t->own, r).origin;
  return given ? given - 1 : pl_first_unmet(t, &explorer_of(r)->maze, when);
}

// Forgets the search.
static bool rule_out_unmet(theory *t, maze *m, cause why, bool consistent) {
  for (const vertex *v = m->vertices; v < m->vertices + m->nodes && consistent; v++)
    consistent = v->number || pl_is_refuted(t, v->holds) || pl_imply(t, pl_not(v->holds), why);
  pl_tick_within(t->ctx, m->nodes / 4);
  pl_forget_search(t, m);
  return consistent;
}

static bool propagate(theory *t, uint32_t index) {
  const constraint *const r = &t->propagators.at[index].constraint;
  const cause why = pl_cause(BY_CONSTRAINT, index);
  explorer *const e = explorer_of(r);
  maze *const m = &e->maze;
  if (!pl_is_known(t, r->condition) || is_still_whole(t, e, pl_network(&t->own, r))) return true;
  const uint32_t origin = find_origin(t, r, TENSE_NOW);
  e->wait = 0;
  if (origin == NO_VERTEX) return true;

  if (m->is_directed) pl_flood(t, m, TENSE_NOW, origin, true, m->nodes);
  if (m->is_directed && !rule_out_unmet(t, m, why, true)) return false;
  e->origin = origin;
  e->wait = (int64_t)m->nodes + m->edges;
  return rule_out_unmet(t, m, why, pl_keep_cuts(t, m, origin, why));
}

// Around the nodes that have been met. Forgets the search.
static void blame_wall(theory *t, maze *m, bool forwards) {
  for (size_t i = 0; i < m->met_count; i++) {
    for (const way *w = pl_first_way(m, m->met[i]); w < pl_first_way(m, m->met[i] + 1); w++) {
      const vertex *const next = &m->vertices[w->other];
      if (next->number || !pl_leads(m, w, forwards)) continue;
      pl_because_of(t, pl_not(pl_held_then(t, pl_not(next->holds)) ? next->holds : w->open));
    }
  }
  pl_forget_search(t, m);
}

static void blame_ends(theory *t, const constraint *r, uint32_t origin, uint32_t stranded) {
  const network map = pl_network(&t->own, r);
  pl_because_of(t, r->condition);
  pl_because_of(t, map.node[stranded].condition);
  if (!map.origin) pl_because_of(t, map.node[origin].condition);
}

// Either side has a wall around it, and the shorter is the reason.
static void keep_shorter_wall(theory *t, maze *m, uint32_t stranded) {
  const size_t near = t->premises.size;
  pl_flood(t, m, TENSE_THEN, stranded, false, m->nodes);
  const bool has_wall = m->met_count;
  blame_wall(t, m, false);

  const size_t far = t->premises.size - near;
  const bool takes_far = has_wall && far < near;
  for (size_t i = 0; takes_far && i < far; i++) t->premises.at[i] = t->premises.at[near + i];
  t->premises.size = takes_far ? far : near;
}

// Whether a node is in a part of up to `most` that has a node that holds, and lacks the origin.
static bool blame_pocket(theory *t, const constraint *r, uint32_t seed, uint32_t most) {
  maze *const m = &explorer_of(r)->maze;
  const bool is_closed = pl_flood(t, m, TENSE_THEN, seed, false, most);
  const uint32_t inside = is_closed ? pl_first_met(t, m) : NO_VERTEX;
  const uint32_t origin = inside == NO_VERTEX ? NO_VERTEX : find_origin(t, r, TENSE_THEN);
  if (origin == NO_VERTEX || m->vertices[origin].number) {
    pl_forget_search(t, m);
    return false;
  }
  blame_wall(t, m, false);
  blame_ends(t, r, origin, inside);
  return true;
}

// The part that is cut off is mostly small, and lies beside what is supposed.
static bool explain_nearby(theory *t, const constraint *r) {
  const maze *const m = &explorer_of(r)->maze;
  const operand *const parts = pl_network(&t->own, r).node;
  const lit supposed = pl_literal_in(t->contrary.of);
  uint32_t next = t->booleans.at[pl_variable(supposed)].watchers[pl_negated(supposed)];
  for (; next; next = t->watchers.at[next - 1].next)
    if (t->watchers.at[next - 1].place != OF_LINK &&
        &t->propagators.at[t->watchers.at[next - 1].index].constraint == r)
      break;
  const uint32_t place = next ? t->watchers.at[next - 1].place - 1 : UINT32_MAX;
  const uint32_t failures = m->nodes + m->edges;

  for (uint32_t most = SMALLEST_POCKET; most < m->nodes / 2; most *= POCKET_GROWTH) {
    if (place < m->nodes) {
      for (const way *w = pl_first_way(m, place); w < pl_first_way(m, place + 1); w++)
        if (blame_pocket(t, r, w->other, most)) return true;
    } else if (place < failures) {
      if (blame_pocket(t, r, pl_to(&parts[place]), most)) return true;
      if (blame_pocket(t, r, pl_from(&parts[place]), most)) return true;
    } else if (place - failures < m->nodes && blame_pocket(t, r, place - failures, most)) {
      return true;
    }
  }
  return false;
}

static void explain(theory *t, const constraint *r) {
  maze *const m = &explorer_of(r)->maze;
  if (explain_nearby(t, r)) return;
  const uint32_t origin = find_origin(t, r, TENSE_THEN);
  pl_flood(t, m, TENSE_THEN, origin, true, m->nodes);
  const uint32_t stranded = pl_first_unmet(t, m, TENSE_THEN);
  assert(stranded != NO_VERTEX && !t->premises.size);
  if (m->met_count) {
    blame_wall(t, m, true);
    keep_shorter_wall(t, m, stranded);
  } else {
    pl_because_of(t, pl_not(m->vertices[origin].holds));
  }
  blame_ends(t, r, origin, stranded);
}

static bool excludes(const theory *t, const constraint *r, box within) {
  assert(within == BOX_PREMISES);
  maze *const m = &explorer_of(r)->maze;
  const uint32_t origin = find_origin(t, r, TENSE_STATED);
  if (origin == NO_VERTEX || !pl_holds_in(t, within, r->condition)) return false;
  pl_flood(t, m, TENSE_STATED, origin, true, m->nodes);
  const bool is_split = pl_first_unmet(t, m, TENSE_STATED) != NO_VERTEX;
  pl_forget_search(t, m);
  return is_split;
}

const propagator_kind pl_reach = {prepare, propagate, explain, excludes, notice};
