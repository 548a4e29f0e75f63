#include "lcg/maze.h"

// The nodes that a search for a detour may meet: in a grid, those within a dozen steps.
enum { LONGEST_DETOUR = 300 };

size_t pl_maze_bytes(network map) {
  return ((size_t)map.nodes + 1) * (sizeof(vertex) + 2 * sizeof(uint32_t) + 1) +
         (size_t)map.edges * (2 * sizeof(way) + 1);
}

maze pl_maze_in(void *memory, network map) {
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

void pl_forget_search(const theory *t, maze *m) {
  pl_tick_within(t->ctx, m->met_count * (1 + 2 * (size_t)m->edges / m->nodes));
  while (m->met_count) m->vertices[m->met[--m->met_count]].number = 0;
}

uint32_t pl_first_unmet(const theory *t, const maze *m, tense when) {
  uint32_t v = 0;
  while (v < m->nodes && (m->vertices[v].number || !pl_is_so(t, when, m->vertices[v].holds))) v++;
  pl_tick_within(t->ctx, v / 4);
  return v < m->nodes ? v : NO_VERTEX;
}

uint32_t pl_first_met(const theory *t, const maze *m) {
  for (uint32_t i = 0; i < m->met_count; i++)
    if (pl_held_then(t, m->vertices[m->met[i]].holds)) return m->met[i];
  return NO_VERTEX;
}

bool pl_flood(const theory *t, maze *m, tense when, uint32_t from, bool forwards, uint32_t most) {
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

bool pl_keep_cuts(theory *t, maze *m, uint32_t origin, cause why) {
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

bool pl_has_detour(const theory *t, maze *m, network map, uint32_t failed) {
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
