// A network as lists of neighbours, and the searches in it that reach.c is made of.
#ifndef PLSAT_LCG_MAZE_H
#define PLSAT_LCG_MAZE_H

#include "lcg/propagator.h"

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

size_t pl_maze_bytes(network map);
// In that much zeroed memory.
maze pl_maze_in(void *memory, network map);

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

// Each search must be forgotten before the next.
void pl_forget_search(const theory *t, maze *m);
// The first node that holds and has no number, or NO_VERTEX.
uint32_t pl_first_unmet(const theory *t, const maze *m, tense when);
// The same for one that has, as a reason is wanted.
uint32_t pl_first_met(const theory *t, const maze *m);
// Meets what can be reached from a node, or can reach it. False if it gives up, at about `most`
// nodes.
bool pl_flood(const theory *t, maze *m, tense when, uint32_t from, bool forwards, uint32_t most);
// Meets what is connected to a node, whichever way the edges lead. Implies each cut node and bridge
// that has a node behind it that holds (Tarjan, 1972). False on a conflict.
bool pl_keep_cuts(theory *t, maze *m, uint32_t origin, cause why);
// For a node or an edge that has failed, by its place in `is_spared`: whether a brief search finds
// that its neighbours are still connected. It leaves nothing to forget.
bool pl_has_detour(const theory *t, maze *m, network map, uint32_t failed);

#endif
