// Every true node must be reachable from the root. An unreachable node is made false, and an
// articulation point or a bridge that separates a true node from the root is made true. The reason
// is two true nodes and a cut of false nodes and edges between them (de Uña, Gange, Schachte and
// Stuckey, 2016).
//
// That takes a search of the whole graph. In a large graph the search is put off for as long as
// each removed node or edge has a short detour, which only delays the finding of bridges.
#include "lcg/propagator.h"
#include "constraints/connectivity/connectivity.h"
#include "constraints/connectivity/network.h"

enum {
  // Each event pays for searching this many nodes and edges, so a small graph is searched each
  // time.
  CREDIT_PER_CHANGE = 500,
  // The limit on the nodes of a separated component grows so fast that the last search dominates.
  SMALLEST_POCKET = 16,
  POCKET_GROWTH = 4,
  // The search for a detour visits this many nodes, which in a grid are those within a dozen steps.
  LONGEST_DETOUR = 300,
};

#define NO_VERTEX UINT32_MAX

// One end of an edge, as the other has it.
typedef struct {
  uint32_t other;
  lit open;
  uint32_t edge;
  bool leaves; // whether the edge leads to the other end
} way;

typedef struct {
  uint32_t first_way; // of its own
  lit holds;
  uint32_t number; // from 1, in the order in which the search has met it; 0 between searches
  // For a search in depth.
  uint32_t lowest; // the least number that its subtree touches
  uint32_t next_way, entered_by;
  bool is_needed; // whether its subtree has a node that holds
} vertex;

typedef struct {
  uint32_t nodes, edges;
  bool is_directed;
  vertex *vertices; // and one more, where the ways end
  way *ways;
  uint32_t *met; // the nodes that have a number, by that
  uint32_t met_count;
  uint32_t *stack;
  uint8_t *is_spared; // by node and then by edge: a search takes it not to have failed yet
} maze;

// When a literal is asked about: now, as a reason is wanted, or in the test of that reason.
typedef enum { TENSE_NOW, TENSE_THEN, TENSE_STATED } tense;

static inline bool pl_is_so(const theory *t, tense when, lit l) {
  if (when == TENSE_NOW) return pl_is_known(t, l);
  return when == TENSE_THEN ? pl_held_then(t, l) : pl_holds_in(t, BOX_PREMISES, l);
}
static inline const way *pl_first_way(const maze *m, uint32_t v) {
  return m->ways + m->vertices[v].first_way;
}
static inline bool pl_leads(const maze *m, const way *w, bool forwards) {
  return !m->is_directed || w->leaves == forwards;
}

static size_t pl_maze_bytes(network map) {
  return ((size_t)map.nodes + 1) * (sizeof(vertex) + 2 * sizeof(uint32_t) + 1) +
         (size_t)map.edges * (2 * sizeof(way) + 1);
}

// Builds the adjacency lists in that many bytes of zeroed memory.
static maze pl_maze_in(void *memory, network map) {
  maze m = {map.nodes, map.edges, map.is_directed, memory};
  m.ways = (way *)(m.vertices + map.nodes + 1);
  m.met = (uint32_t *)(m.ways + 2 * (size_t)map.edges);
  m.stack = m.met + map.nodes + 1;
  m.is_spared = (uint8_t *)(m.stack + map.nodes + 1);

  for (const operand *e = map.edge; e < map.edge + map.edges; e++) {
    m.vertices[pl_from(e)].first_way++;
    m.vertices[pl_to(e)].first_way++;
  }
  for (uint32_t v = 0; v < map.nodes; v++) {
    m.vertices[v + 1].first_way += m.vertices[v].first_way;
    m.vertices[v].holds = map.node[v].condition;
  }
  for (uint32_t i = 0; i < map.edges; i++) {
    const operand *const e = map.edge + i;
    m.ways[--m.vertices[pl_from(e)].first_way] = (way){pl_to(e), e->condition, i, true};
    m.ways[--m.vertices[pl_to(e)].first_way] = (way){pl_from(e), e->condition, i, false};
  }
  return m;
}

static void meet(maze *m, uint32_t v) {
  m->met[m->met_count++] = v;
  m->vertices[v].number = m->met_count;
}

// Each search must be cleared before the next one starts.
static void pl_forget_search(const theory *t, maze *m) {
  pl_tick_within(t->ctx, m->met_count * (1 + 2 * (size_t)m->edges / m->nodes));
  while (m->met_count) m->vertices[m->met[--m->met_count]].number = 0;
}

// Returns the first true node that has not been visited, or NO_VERTEX.
static uint32_t pl_first_unmet(const theory *t, const maze *m, tense when) {
  uint32_t v = 0;
  while (v < m->nodes && (m->vertices[v].number || !pl_is_so(t, when, m->vertices[v].holds))) v++;
  pl_tick_within(t->ctx, v / 4);
  return v < m->nodes ? v : NO_VERTEX;
}

// Returns a visited node that was true at the time of the inference, or NO_VERTEX.
static uint32_t pl_first_met(const theory *t, const maze *m) {
  for (uint32_t i = 0; i < m->met_count; i++)
    if (pl_held_then(t, m->vertices[m->met[i]].holds)) return m->met[i];
  return NO_VERTEX;
}

// Searches breadth first. Returns false if it gives up, which it does after about `most` nodes.
static bool pl_flood(const theory *t, maze *m, tense when, uint32_t from, bool forwards,
                     uint32_t most) {
  assert(!m->met_count);
  if (!pl_is_so(t, when, pl_not(m->vertices[from].holds))) meet(m, from);
  for (size_t i = 0; i < m->met_count; i++) {
    if (i == most) return false;
    for (const way *w = pl_first_way(m, m->met[i]); w < pl_first_way(m, m->met[i] + 1); w++) {
      const vertex *const next = &m->vertices[w->other];
      if (!next->number && pl_leads(m, w, forwards) && !pl_is_so(t, when, pl_not(w->open)) &&
          !pl_is_so(t, when, pl_not(next->holds)))
        meet(m, w->other);
    }
  }
  return true;
}

static void descend(const theory *t, maze *m, uint32_t v, uint32_t entered_by) {
  vertex *const own = &m->vertices[v];
  meet(m, v);
  own->lowest = own->number;
  own->next_way = own->first_way;
  own->entered_by = entered_by;
  own->is_needed = pl_is_known(t, own->holds);
}

// On the way back from a subtree, which the parent's last way has led to.
static bool keep_way_to(theory *t, const maze *m, vertex *parent, const vertex *child, cause why) {
  parent->lowest = MIN(parent->lowest, child->lowest);
  parent->is_needed |= child->is_needed;
  if (!child->is_needed || child->lowest < parent->number) return true;
  if (!pl_imply(t, parent->holds, why)) return false;
  return child->lowest == parent->number || pl_imply(t, m->ways[parent->next_way - 1].open, why);
}

// Searches depth first, ignoring edge direction. It implies each articulation point and each bridge
// that separates a true node from the root (Tarjan, 1972). Returns false on a conflict.
static bool pl_keep_cuts(theory *t, maze *m, uint32_t origin, cause why) {
  assert(!m->met_count);
  size_t depth = !pl_is_refuted(t, m->vertices[origin].holds);
  m->stack[0] = origin;
  if (depth) descend(t, m, origin, NO_VERTEX);
  while (depth) {
    vertex *const own = &m->vertices[m->stack[depth - 1]];
    if (own->next_way == own[1].first_way) {
      if (--depth && !keep_way_to(t, m, &m->vertices[m->stack[depth - 1]], own, why)) return false;
      continue;
    }

    const way *const w = &m->ways[own->next_way++];
    const vertex *const next = &m->vertices[w->other];
    if (w->edge == own->entered_by || pl_is_refuted(t, w->open) || pl_is_refuted(t, next->holds))
      continue;
    if (next->number) {
      own->lowest = MIN(own->lowest, next->number);
    } else {
      descend(t, m, w->other, w->edge);
      m->stack[depth++] = w->other;
    }
  }
  return true;
}

static bool is_there(const theory *t, const maze *m, uint32_t v) {
  return !pl_is_refuted(t, m->vertices[v].holds) || m->is_spared[v];
}

static bool is_passable(const theory *t, const maze *m, const way *w) {
  return (!pl_is_refuted(t, w->open) || m->is_spared[m->nodes + w->edge]) &&
         is_there(t, m, w->other);
}

// Goes on with a search in breadth, of which `*done` nodes have been passed through.
static bool find_nearby(const theory *t, maze *m, uint32_t *done, uint32_t goal) {
  if (!m->met_count) meet(m, goal);
  for (; !m->vertices[goal].number && *done < MIN(m->met_count, LONGEST_DETOUR); ++*done)
    for (const way *w = pl_first_way(m, m->met[*done]); w < pl_first_way(m, m->met[*done] + 1); w++)
      if (!m->vertices[w->other].number && is_passable(t, m, w)) meet(m, w->other);
  return m->vertices[goal].number;
}

// Whether a short search finds that the neighbours of a removed node or edge are still connected.
static bool pl_has_detour(const theory *t, maze *m, network map, uint32_t failed) {
  uint32_t done = 0;
  bool found = true;
  if (failed >= m->nodes) {
    const uint32_t from = pl_from(&map.node[failed]), to = pl_to(&map.node[failed]);
    if (is_there(t, m, from) && is_there(t, m, to))
      found = find_nearby(t, m, &done, from) && find_nearby(t, m, &done, to);
  } else {
    for (const way *w = pl_first_way(m, failed); w < pl_first_way(m, failed + 1) && found; w++)
      found = !is_passable(t, m, w) || find_nearby(t, m, &done, w->other);
  }
  pl_forget_search(t, m);
  return found;
}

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

  for (uint32_t i = 0; i < parts; i++) pl_wake_on(t, pl_not(map.node[i].condition), index, i);
  for (uint32_t v = 0; v < map.nodes; v++) pl_wake_on(t, map.node[v].condition, index, parts + v);
  pl_wake_on(t, c->constraint.condition, index, parts + map.nodes);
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
  bool is_whole = e->wait > 0 && (map.root || pl_is_known(t, map.node[e->origin].condition));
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
  const uint32_t given = pl_network(&t->own, r).root;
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
  if (!map.root) pl_because_of(t, map.node[origin].condition);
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
    if (t->watchers.at[next - 1].tag < NO_TAG &&
        &t->propagators.at[t->watchers.at[next - 1].index].constraint == r)
      break;
  const uint32_t place = next ? t->watchers.at[next - 1].tag : UINT32_MAX;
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

const propagator_kind pl_reachability = {PRIORITY_LOW, prepare,  propagate,         notice,
                                         explain,      excludes, .is_boolean = true};
