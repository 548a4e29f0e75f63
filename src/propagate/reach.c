// Each node that holds is reached from an origin, through nodes and edges that hold.
//
// It wakes when a node or an edge fails, or a node comes to hold. What cannot be reached does not
// hold. A cut node or a bridge that has a node behind it that holds must hold too; one search finds
// them all (Tarjan, 1972). The reason is two nodes that hold, and the nodes and edges that fail
// around one of them (de Uña, Gange, Schachte and Stuckey, 2016).
#include "propagate/constraints.h"

#define NONE UINT32_MAX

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
  // For a search.
  uint32_t number, lowest; // in order of visiting, from 1; and the least that its subtree touches
  uint32_t next_way, entered_by;
  bool is_needed; // whether its subtree has a node that holds
} vertex;

typedef struct {
  network map;
  vertex *vertices;
  way *ways;
  uint32_t *stack;
} maze;

static maze maze_of(const theory *t, const rule *r) {
  maze m = {pl_network(&t->own, r), ((const posting *)r)->state};
  m.ways = (way *)(m.vertices + m.map.nodes + 1);
  m.stack = (uint32_t *)(m.ways + 2 * (size_t)m.map.edges);
  return m;
}

static void prepare(theory *t, uint32_t index) {
  posting *const c = &t->constraints.at[index];
  const network map = pl_network(&t->own, &c->rule);
  c->state = pl_allocate(t->ctx, 1,
                         ((size_t)map.nodes + 1) * (sizeof(vertex) + sizeof(uint32_t)) +
                             2 * (size_t)map.edges * sizeof(way));
  if (!c->state) return;
  const maze m = maze_of(t, &c->rule);
  for (const operand *e = map.edge; e < map.edge + map.edges; e++) {
    m.vertices[pl_from(e)].first_way++;
    m.vertices[pl_to(e)].first_way++;
    pl_wake_on(t, pl_not(e->condition), index, 0);
  }
  for (uint32_t v = 0; v < map.nodes; v++) {
    m.vertices[v + 1].first_way += m.vertices[v].first_way;
    m.vertices[v].holds = map.node[v].condition;
    pl_wake_on(t, map.node[v].condition, index, 0);
    pl_wake_on(t, pl_not(map.node[v].condition), index, 0);
  }
  for (uint32_t i = 0; i < map.edges; i++) {
    const operand *const e = map.edge + i;
    m.ways[--m.vertices[pl_from(e)].first_way] = (way){pl_to(e), e->condition, i, true};
    m.ways[--m.vertices[pl_to(e)].first_way] = (way){pl_from(e), e->condition, i, false};
  }
}

// When a literal is asked about: now, as a reason is wanted, or in the test of that reason.
typedef enum { NOW, THEN, STATED } tense;

static bool is_so(const theory *t, tense when, lit l) {
  if (when == NOW) return pl_is_known(t, l);
  return when == THEN ? pl_held_then(t, l) : pl_holds_in(t, BOX_PREMISES, l);
}

// The first node that holds and has no number.
static uint32_t find_holding(const theory *t, const maze *m, tense when) {
  for (uint32_t v = 0; v < m->map.nodes; v++)
    if (!m->vertices[v].number && is_so(t, when, m->vertices[v].holds)) return v;
  return NONE;
}

static void forget_search(const theory *t, const maze *m) {
  for (uint32_t v = 0; v < m->map.nodes; v++) m->vertices[v].number = 0;
  pl_spend(t->ctx, m->map.nodes + m->map.edges);
}

// Starts a search. NONE if any node will do, and none holds.
static uint32_t find_origin(const theory *t, const maze *m, tense when) {
  forget_search(t, m);
  return m->map.origin ? m->map.origin - 1 : find_holding(t, m, when);
}

static bool is_usable(const maze *m, const way *w, bool forwards) {
  return !m->map.is_directed || w->leaves == forwards;
}

// Numbers what can be reached from a node, or can reach it. Lists those, and gives how many.
static size_t flood(const theory *t, const maze *m, tense when, uint32_t from, bool forwards) {
  size_t count = !is_so(t, when, pl_not(m->vertices[from].holds));
  m->stack[0] = from;
  m->vertices[from].number = (uint32_t)count;
  for (size_t i = 0; i < count; i++) {
    const vertex *const own = &m->vertices[m->stack[i]];
    for (const way *w = m->ways + own->first_way; w < m->ways + own[1].first_way; w++) {
      vertex *const next = &m->vertices[w->other];
      if (next->number || !is_usable(m, w, forwards) || is_so(t, when, pl_not(w->open)) ||
          is_so(t, when, pl_not(next->holds)))
        continue;
      m->stack[count++] = w->other;
      next->number = (uint32_t)count;
    }
  }
  return count;
}

static bool rule_out_unnumbered(theory *t, const maze *m, cause why) {
  for (const vertex *v = m->vertices; v < m->vertices + m->map.nodes; v++)
    if (!v->number && !pl_imply(t, pl_not(v->holds), why)) return false;
  return true;
}

static void visit(const theory *t, vertex *v, uint32_t number, uint32_t entered_by) {
  v->number = v->lowest = number;
  v->next_way = v->first_way;
  v->entered_by = entered_by;
  v->is_needed = pl_is_known(t, v->holds);
}

// On the way back from a subtree.
static bool keep_way_to(theory *t, const maze *m, vertex *parent, const vertex *child, cause why) {
  parent->lowest = MIN(parent->lowest, child->lowest);
  parent->is_needed |= child->is_needed;
  if (!child->is_needed || child->lowest < parent->number) return true;
  if (!pl_imply(t, parent->holds, why)) return false;
  return child->lowest == parent->number ||
         pl_imply(t, m->map.edge[child->entered_by].condition, why);
}

// Depth first, and whichever way the edges lead.
static bool keep_cuts(theory *t, const maze *m, uint32_t origin, cause why) {
  uint32_t count = 0;
  size_t depth = !pl_is_refuted(t, m->vertices[origin].holds);
  m->stack[0] = origin;
  if (depth) visit(t, &m->vertices[origin], ++count, NONE);
  while (depth) {
    vertex *const own = &m->vertices[m->stack[depth - 1]];
    if (own->next_way == own[1].first_way) {
      if (--depth && !keep_way_to(t, m, &m->vertices[m->stack[depth - 1]], own, why)) return false;
      continue;
    }

    const way *const w = &m->ways[own->next_way++];
    vertex *const next = &m->vertices[w->other];
    if (w->edge == own->entered_by || pl_is_refuted(t, w->open) || pl_is_refuted(t, next->holds))
      continue;
    if (next->number) {
      own->lowest = MIN(own->lowest, next->number);
    } else {
      visit(t, next, ++count, w->edge);
      m->stack[depth++] = w->other;
    }
  }
  return true;
}

static bool propagate(theory *t, uint32_t index) {
  const rule *const r = &t->constraints.at[index].rule;
  const cause why = pl_cause(BY_CONSTRAINT, index);
  if (!pl_is_known(t, r->condition)) return true;
  const maze m = maze_of(t, r);
  const uint32_t origin = find_origin(t, &m, NOW);
  if (origin == NONE) return true;

  if (m.map.is_directed) {
    flood(t, &m, NOW, origin, true);
    if (!rule_out_unnumbered(t, &m, why)) return false;
    forget_search(t, &m);
  }
  return keep_cuts(t, &m, origin, why) && rule_out_unnumbered(t, &m, why);
}

// Around the nodes that the last flood has listed.
static void blame_walls(theory *t, const maze *m, size_t count, bool forwards) {
  for (size_t i = 0; i < count; i++) {
    const vertex *const own = &m->vertices[m->stack[i]];
    for (const way *w = m->ways + own->first_way; w < m->ways + own[1].first_way; w++) {
      const vertex *const next = &m->vertices[w->other];
      if (next->number || !is_usable(m, w, forwards)) continue;
      pl_because_of(t, pl_not(pl_held_then(t, pl_not(next->holds)) ? next->holds : w->open));
    }
  }
}

// Either side has a wall around it, and the shorter is the reason.
static void explain(theory *t, const rule *r) {
  const maze m = maze_of(t, r);
  const uint32_t origin = find_origin(t, &m, THEN);
  const size_t near = flood(t, &m, THEN, origin, true), first = t->premises.size;
  const uint32_t stranded = find_holding(t, &m, THEN);
  assert(stranded != NONE);
  if (!near) pl_because_of(t, pl_not(m.vertices[origin].holds));
  blame_walls(t, &m, near, true);

  const size_t near_wall = t->premises.size;
  forget_search(t, &m);
  const size_t far = near ? flood(t, &m, THEN, stranded, false) : 0;
  blame_walls(t, &m, far, false);
  const size_t far_wall = t->premises.size - near_wall;
  const bool takes_far = far && far_wall < near_wall - first;
  for (size_t i = 0; takes_far && i < far_wall; i++)
    t->premises.at[first + i] = t->premises.at[near_wall + i];
  t->premises.size = takes_far ? first + far_wall : near_wall;

  pl_because_of(t, r->condition);
  pl_because_of(t, m.vertices[stranded].holds);
  if (!m.map.origin) pl_because_of(t, m.vertices[origin].holds);
}

static bool excludes(const theory *t, const rule *r, box within) {
  assert(within == BOX_PREMISES);
  const maze m = maze_of(t, r);
  const uint32_t origin = find_origin(t, &m, STATED);
  if (origin == NONE || !pl_holds_in(t, within, r->condition)) return false;
  flood(t, &m, STATED, origin, true);
  return find_holding(t, &m, STATED) != NONE;
}

const propagator_kind pl_reach = {prepare, propagate, explain, excludes};
