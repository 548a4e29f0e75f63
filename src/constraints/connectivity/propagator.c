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
  // Each event pays for searching this many nodes and edges, so a small graph is always searched.
  CREDIT_PER_CHANGE = 500,
  // The limit on the nodes of a separated component grows so fast that the last search dominates.
  SMALLEST_COMPONENT = 16,
  COMPONENT_GROWTH = 4,
  // The search for a detour visits this many nodes, which in a grid are those within a dozen steps.
  LONGEST_DETOUR = 300,
};

#define NO_VERTEX UINT32_MAX

// An entry of a node's adjacency list.
typedef struct {
  uint32_t other;
  lit open;
  uint32_t edge;
  bool leaves; // whether the edge leads to the other end
} half_edge;

typedef struct {
  uint32_t first_edge; // of its adjacency list
  lit holds;
  uint32_t number; // the order of its visit, from 1; it is 0 between searches
  // The rest are for the depth-first search.
  uint32_t lowest; // the least number that its subtree touches
  uint32_t next_edge, entered_by;
  bool is_needed; // whether its subtree has a node that holds
} vertex;

typedef struct {
  uint32_t nodes, edges;
  bool is_directed;
  vertex *vertices; // There is one more, whose `first_edge` ends the last list.
  half_edge *half_edges;
  uint32_t *visited; // the visited nodes, in order
  uint32_t visited_count;
  uint32_t *stack;
  uint8_t *is_spared; // by node, then by edge: the detour search treats it as not yet removed
} adjacency;

// A search sees the current assignment, the one at an inference, or an explanation's premises.
typedef enum { AT_PRESENT, AT_INFERENCE, IN_PREMISES } viewpoint;

static inline bool is_true_at(const theory *t, viewpoint when, lit l) {
  if (when == AT_PRESENT) return pl_is_known(t, l);
  return when == AT_INFERENCE ? pl_held_then(t, l) : pl_holds_in(t, BOX_PREMISES, l);
}
static inline const half_edge *edges_of(const adjacency *m, uint32_t v) {
  return m->half_edges + m->vertices[v].first_edge;
}
static inline bool is_followed(const adjacency *m, const half_edge *w, bool forwards) {
  return !m->is_directed || w->leaves == forwards;
}

static size_t adjacency_bytes(network net) {
  return ((size_t)net.nodes + 1) * (sizeof(vertex) + 2 * sizeof(uint32_t) + 1) +
         (size_t)net.edges * (2 * sizeof(half_edge) + 1);
}

// Builds the adjacency lists in that many bytes of zeroed memory.
static adjacency build_adjacency(void *memory, network net) {
  adjacency m = {net.nodes, net.edges, net.is_directed, memory};
  m.half_edges = (half_edge *)(m.vertices + net.nodes + 1);
  m.visited = (uint32_t *)(m.half_edges + 2 * (size_t)net.edges);
  m.stack = m.visited + net.nodes + 1;
  m.is_spared = (uint8_t *)(m.stack + net.nodes + 1);

  for (const operand *e = net.edge; e < net.edge + net.edges; e++) {
    m.vertices[pl_from(e)].first_edge++;
    m.vertices[pl_to(e)].first_edge++;
  }
  for (uint32_t v = 0; v < net.nodes; v++) {
    m.vertices[v + 1].first_edge += m.vertices[v].first_edge;
    m.vertices[v].holds = net.node[v].condition;
  }
  for (uint32_t i = 0; i < net.edges; i++) {
    const operand *const e = net.edge + i;
    m.half_edges[--m.vertices[pl_from(e)].first_edge] =
        (half_edge){pl_to(e), e->condition, i, true};
    m.half_edges[--m.vertices[pl_to(e)].first_edge] =
        (half_edge){pl_from(e), e->condition, i, false};
  }
  return m;
}

static void visit(adjacency *m, uint32_t v) {
  m->visited[m->visited_count++] = v;
  m->vertices[v].number = m->visited_count;
}

// Each search must be cleared before the next one starts.
static void clear_search(const theory *t, adjacency *m) {
  pl_tick_within(t->ctx, m->visited_count * (1 + 2 * (size_t)m->edges / MAX(m->nodes, 1)));
  while (m->visited_count) m->vertices[m->visited[--m->visited_count]].number = 0;
}

// Returns the first true node that has not been visited, or NO_VERTEX.
static uint32_t first_unvisited(const theory *t, const adjacency *m, viewpoint when) {
  uint32_t v = 0;
  while (v < m->nodes && (m->vertices[v].number || !is_true_at(t, when, m->vertices[v].holds))) v++;
  pl_tick_within(t->ctx, v / 4);
  return v < m->nodes ? v : NO_VERTEX;
}

// Returns a visited node that was true at the time of the inference, or NO_VERTEX.
static uint32_t first_visited(const theory *t, const adjacency *m) {
  for (uint32_t i = 0; i < m->visited_count; i++)
    if (pl_held_then(t, m->vertices[m->visited[i]].holds)) return m->visited[i];
  return NO_VERTEX;
}

// Searches breadth first. Returns false if it gives up, which it does after about `most` nodes.
static bool search_breadth_first(const theory *t, adjacency *m, viewpoint when, uint32_t from,
                                 bool forwards, uint32_t most) {
  assert(!m->visited_count);
  if (!is_true_at(t, when, pl_not(m->vertices[from].holds))) visit(m, from);
  for (size_t i = 0; i < m->visited_count; i++) {
    if (i == most) return false;
    for (const half_edge *w = edges_of(m, m->visited[i]); w < edges_of(m, m->visited[i] + 1); w++) {
      const vertex *const next = &m->vertices[w->other];
      if (!next->number && is_followed(m, w, forwards) && !is_true_at(t, when, pl_not(w->open)) &&
          !is_true_at(t, when, pl_not(next->holds)))
        visit(m, w->other);
    }
  }
  return true;
}

static void descend(const theory *t, adjacency *m, uint32_t v, uint32_t entered_by) {
  vertex *const own = &m->vertices[v];
  visit(m, v);
  own->lowest = own->number;
  own->next_edge = own->first_edge;
  own->entered_by = entered_by;
  own->is_needed = pl_is_known(t, own->holds);
}

// Runs when the search returns from a child, which the parent's last edge led to.
static bool force_separator(theory *t, const adjacency *m, vertex *parent, const vertex *child,
                            cause why) {
  parent->lowest = MIN(parent->lowest, child->lowest);
  parent->is_needed |= child->is_needed;
  if (!child->is_needed || child->lowest < parent->number) return true;
  if (!pl_imply(t, parent->holds, why)) return false;
  return child->lowest == parent->number ||
         pl_imply(t, m->half_edges[parent->next_edge - 1].open, why);
}

// Searches depth first, ignoring edge direction. It implies each articulation point and each bridge
// that separates a true node from the root (Tarjan, 1972). Returns false on a conflict.
static bool force_separators(theory *t, adjacency *m, uint32_t root, cause why) {
  assert(!m->visited_count);
  size_t depth = !pl_is_refuted(t, m->vertices[root].holds);
  m->stack[0] = root;
  if (depth) descend(t, m, root, NO_VERTEX);
  while (depth) {
    vertex *const own = &m->vertices[m->stack[depth - 1]];
    if (own->next_edge == own[1].first_edge) {
      if (--depth && !force_separator(t, m, &m->vertices[m->stack[depth - 1]], own, why))
        return false;
      continue;
    }

    const half_edge *const w = &m->half_edges[own->next_edge++];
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

static bool is_there(const theory *t, const adjacency *m, uint32_t v) {
  return !pl_is_refuted(t, m->vertices[v].holds) || m->is_spared[v];
}

static bool is_passable(const theory *t, const adjacency *m, const half_edge *w) {
  return (!pl_is_refuted(t, w->open) || m->is_spared[m->nodes + w->edge]) &&
         is_there(t, m, w->other);
}

// Continues a breadth-first search that has expanded `*done` nodes, until it visits the goal.
static bool find_nearby(const theory *t, adjacency *m, uint32_t *done, uint32_t goal) {
  if (!m->visited_count) visit(m, goal);
  for (; !m->vertices[goal].number && *done < MIN(m->visited_count, LONGEST_DETOUR); ++*done)
    for (const half_edge *w = edges_of(m, m->visited[*done]);
         w < edges_of(m, m->visited[*done] + 1); w++)
      if (!m->vertices[w->other].number && is_passable(t, m, w)) visit(m, w->other);
  return m->vertices[goal].number;
}

// Whether a short search finds that the neighbours of a removed node or edge are still connected.
static bool has_detour(const theory *t, adjacency *m, network net, uint32_t failed) {
  uint32_t done = 0;
  bool found = true;
  if (failed >= m->nodes) {
    const uint32_t from = pl_from(&net.node[failed]), to = pl_to(&net.node[failed]);
    if (is_there(t, m, from) && is_there(t, m, to))
      found = find_nearby(t, m, &done, from) && find_nearby(t, m, &done, to);
  } else {
    for (const half_edge *w = edges_of(m, failed); w < edges_of(m, failed + 1) && found; w++)
      found = !is_passable(t, m, w) || find_nearby(t, m, &done, w->other);
  }
  clear_search(t, m);
  return found;
}

typedef struct {
  adjacency adjacency;
  uint32_t root;     // of the last full search, after which every remaining node was reachable
  uint32_t *removed; // since then: the nodes and edges that are spared
  size_t removed_count;
  int64_t wait; // until the next whole search is due
} reach_state;

static reach_state *state_of(const constraint *r) { return ((const propagator *)r)->state; }

// The tags stand for the removal of each node and edge, then for each node's becoming true, and
// last for the condition.
static void prepare(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  const network net = pl_network(&t->own, &c->constraint);
  const uint32_t parts = net.nodes + net.edges;
  reach_state *const e = c->state =
      pl_allocate(t->ctx, 1, sizeof *e + parts * sizeof(uint32_t) + adjacency_bytes(net));
  if (!e) return;
  e->removed = (uint32_t *)(e + 1);
  e->adjacency = build_adjacency(e->removed + parts, net);

  for (uint32_t i = 0; i < parts; i++) pl_wake_on(t, pl_not(net.node[i].condition), index, i);
  for (uint32_t v = 0; v < net.nodes; v++) pl_wake_on(t, net.node[v].condition, index, parts + v);
  pl_wake_on(t, c->constraint.condition, index, parts + net.nodes);
}

static bool notify(theory *t, uint32_t index, uint32_t tag) {
  reach_state *const e = t->propagators.at[index].state;
  const adjacency *const m = &e->adjacency;
  const uint32_t parts = m->nodes + m->edges;
  e->wait -= CREDIT_PER_CHANGE;
  const bool is_new_start = tag == parts + m->nodes || tag == parts + e->root;
  if (is_new_start || tag == e->root || (tag < parts && m->is_directed)) e->wait = 0;
  if (tag < parts && !m->is_spared[tag]) {
    m->is_spared[tag] = true;
    e->removed[e->removed_count++] = tag;
  }
  return true;
}

// Looks for a detour around each removal in turn. Backtracking may have undone some of them.
static bool is_still_connected(const theory *t, reach_state *e, network net) {
  bool is_connected = e->wait > 0 && (net.root || pl_is_known(t, net.node[e->root].condition));
  while (e->removed_count) {
    const uint32_t failed = e->removed[--e->removed_count];
    e->adjacency.is_spared[failed] = false;
    if (is_connected && pl_is_refuted(t, net.node[failed].condition))
      is_connected = has_detour(t, &e->adjacency, net, failed);
  }
  return is_connected;
}

// Returns NO_VERTEX if any true node can be the root and there is none.
static uint32_t find_root(const theory *t, const constraint *r, viewpoint when) {
  const uint32_t given = pl_network(&t->own, r).root;
  return given ? given - 1 : first_unvisited(t, &state_of(r)->adjacency, when);
}

// Makes the unvisited nodes false, and clears the search.
static bool remove_unvisited(theory *t, adjacency *m, cause why, bool consistent) {
  for (const vertex *v = m->vertices; v < m->vertices + m->nodes && consistent; v++)
    consistent = v->number || pl_is_refuted(t, v->holds) || pl_imply(t, pl_not(v->holds), why);
  pl_tick_within(t->ctx, m->nodes / 4);
  clear_search(t, m);
  return consistent;
}

static bool propagate(theory *t, uint32_t index) {
  const constraint *const r = &t->propagators.at[index].constraint;
  const cause why = pl_cause(BY_CONSTRAINT, index);
  reach_state *const e = state_of(r);
  adjacency *const m = &e->adjacency;
  if (!pl_is_known(t, r->condition) || is_still_connected(t, e, pl_network(&t->own, r)))
    return true;
  const uint32_t root = find_root(t, r, AT_PRESENT);
  e->wait = 0;
  if (root == NO_VERTEX) return true;

  if (m->is_directed) search_breadth_first(t, m, AT_PRESENT, root, true, m->nodes);
  if (m->is_directed && !remove_unvisited(t, m, why, true)) return false;
  e->root = root;
  e->wait = (int64_t)m->nodes + m->edges;
  return remove_unvisited(t, m, why, force_separators(t, m, root, why));
}

// Adds the cut around the visited nodes to the reason, and clears the search.
static void blame_cut(theory *t, adjacency *m, bool forwards) {
  for (size_t i = 0; i < m->visited_count; i++) {
    for (const half_edge *w = edges_of(m, m->visited[i]); w < edges_of(m, m->visited[i] + 1); w++) {
      const vertex *const next = &m->vertices[w->other];
      if (next->number || !is_followed(m, w, forwards)) continue;
      pl_because_of(t, pl_not(pl_held_then(t, pl_not(next->holds)) ? next->holds : w->open));
    }
  }
  clear_search(t, m);
}

static void blame_ends(theory *t, const constraint *r, uint32_t root, uint32_t stranded) {
  const network net = pl_network(&t->own, r);
  pl_because_of(t, r->condition);
  pl_because_of(t, net.node[stranded].condition);
  if (!net.root) pl_because_of(t, net.node[root].condition);
}

// There is a cut around each side, and the smaller one is the reason.
static void keep_smaller_cut(theory *t, adjacency *m, uint32_t stranded) {
  const size_t near = t->premises.size;
  search_breadth_first(t, m, AT_INFERENCE, stranded, false, m->nodes);
  const bool has_cut = m->visited_count;
  blame_cut(t, m, false);

  const size_t far = t->premises.size - near;
  const bool takes_far = has_cut && far < near;
  for (size_t i = 0; takes_far && i < far; i++) t->premises.at[i] = t->premises.at[near + i];
  t->premises.size = takes_far ? far : near;
}

// Explains by the seed's component, if that has up to `most` nodes, a true node, and no root.
static bool blame_component(theory *t, const constraint *r, uint32_t seed, uint32_t most) {
  adjacency *const m = &state_of(r)->adjacency;
  const bool is_closed = search_breadth_first(t, m, AT_INFERENCE, seed, false, most);
  const uint32_t inside = is_closed ? first_visited(t, m) : NO_VERTEX;
  const uint32_t root = inside == NO_VERTEX ? NO_VERTEX : find_root(t, r, AT_INFERENCE);
  if (root == NO_VERTEX || m->vertices[root].number) {
    clear_search(t, m);
    return false;
  }
  blame_cut(t, m, false);
  blame_ends(t, r, root, inside);
  return true;
}

// The separated component is usually small, and next to the literal that is being explained.
static bool explain_nearby(theory *t, const constraint *r) {
  const adjacency *const m = &state_of(r)->adjacency;
  const operand *const parts = pl_network(&t->own, r).node;
  const lit supposed = pl_literal_in(t->contrary.of);
  uint32_t next = t->booleans.at[pl_variable(supposed)].watchers[pl_negated(supposed)];
  for (; next; next = t->watchers.at[next - 1].next)
    if (t->watchers.at[next - 1].tag < NO_TAG &&
        &t->propagators.at[t->watchers.at[next - 1].index].constraint == r)
      break;
  const uint32_t tag = next ? t->watchers.at[next - 1].tag : UINT32_MAX;
  const uint32_t removed = m->nodes + m->edges;

  for (uint32_t most = SMALLEST_COMPONENT; most < m->nodes / 2; most *= COMPONENT_GROWTH) {
    if (tag < m->nodes) {
      for (const half_edge *w = edges_of(m, tag); w < edges_of(m, tag + 1); w++)
        if (blame_component(t, r, w->other, most)) return true;
    } else if (tag < removed) {
      if (blame_component(t, r, pl_to(&parts[tag]), most)) return true;
      if (blame_component(t, r, pl_from(&parts[tag]), most)) return true;
    } else if (tag - removed < m->nodes && blame_component(t, r, tag - removed, most)) {
      return true;
    }
  }
  return false;
}

static void explain(theory *t, const constraint *r) {
  adjacency *const m = &state_of(r)->adjacency;
  if (explain_nearby(t, r)) return;
  const uint32_t root = find_root(t, r, AT_INFERENCE);
  search_breadth_first(t, m, AT_INFERENCE, root, true, m->nodes);
  const uint32_t stranded = first_unvisited(t, m, AT_INFERENCE);
  assert(stranded != NO_VERTEX && !t->premises.size);
  if (m->visited_count) {
    blame_cut(t, m, true);
    keep_smaller_cut(t, m, stranded);
  } else {
    pl_because_of(t, pl_not(m->vertices[root].holds));
  }
  blame_ends(t, r, root, stranded);
}

static bool excludes(const theory *t, const constraint *r, box within) {
  assert(within == BOX_PREMISES);
  adjacency *const m = &state_of(r)->adjacency;
  const uint32_t root = find_root(t, r, IN_PREMISES);
  if (root == NO_VERTEX || !pl_holds_in(t, within, r->condition)) return false;
  search_breadth_first(t, m, IN_PREMISES, root, true, m->nodes);
  const bool is_split = first_unvisited(t, m, IN_PREMISES) != NO_VERTEX;
  clear_search(t, m);
  return is_split;
}

const propagator_kind pl_reachability = {PRIORITY_LOW, prepare,  propagate,         notify,
                                         explain,      excludes, .is_boolean = true};
