// Building the tours of local search, and the quantities that are linked along their arcs.
#ifndef PLSAT_LOCAL_TOURS_H
#define PLSAT_LOCAL_TOURS_H

#include "local/compiler.h"

// These three tick. The first comes before anything is compiled, and gives the successors and the
// linked variables their expressions. Every node starts outside the cycle.
void pl_bind_tour(compiler *c, uint32_t index, tour *out);
void pl_compile_tour(compiler *c, uint32_t index, tour *t);
// Call this once the graph is complete.
void pl_find_depots(const invariant_graph *g, tour *t);
// Makes the move to a cycle that follows `next` as far as it can. Where that is not one cycle, its
// paths and cycles are joined end to end. An entry of `size` stands for no node. It ticks.
void pl_follow_successors(invariant_graph *g, const tour *t, const uint32_t *next);

static inline uint32_t pl_next_node(const invariant_graph *g, const tour *t, uint32_t stop) {
  return (uint32_t)g->at.at[t->successors + stop].value - 1;
}
static inline bool pl_is_visited(const invariant_graph *g, const tour *t, uint32_t stop) {
  return g->at.at[t->predecessors + stop].value != 0;
}
static inline uint32_t pl_previous_node(const invariant_graph *g, const tour *t, uint32_t stop) {
  assert(pl_is_visited(g, t, stop));
  return (uint32_t)g->at.at[t->predecessors + stop].value - 1;
}
// An arc from a node to itself takes the node off the cycle.
static inline void pl_set_arc(invariant_graph *g, const tour *t, uint32_t from, uint32_t to) {
  pl_assign_source(g, t->successors + from, to + 1);
  pl_assign_source(g, t->predecessors + to, from == to ? 0 : from + 1);
}
// Puts a node that is not on the cycle after `place`.
static inline void pl_put_after(invariant_graph *g, const tour *t, uint32_t stop, uint32_t place) {
  pl_set_arc(g, t, stop, pl_next_node(g, t, place));
  pl_set_arc(g, t, place, stop);
}

#endif
