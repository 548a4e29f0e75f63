// Clique cuts (Padberg, 1973), which merge the binary clauses and at-most-one rows of the cut pool
// into larger at-most-one rows. For example, if w is the disjunction of x and y, and at most one of
// those holds, then x, y and "not w" are a clique, and the LP learns that w >= x + y.
//
// A literal here is twice a binary column, plus one if it stands for the column being 0.
#ifndef PLSAT_LP_CLIQUES_H
#define PLSAT_LP_CLIQUES_H

#include "lp/tableau.h"

// At most one of some literals is true, provided that the guard is.
typedef struct {
  uint32_t first, size; // of its members
  uint32_t guard;       // a literal, or UNGUARDED
} at_most_one;

#define UNGUARDED UINT32_MAX

// The conflict graph. A zeroed one is empty.
typedef struct {
  ARRAY(at_most_one) sets;
  index_array members;
  bool is_indexed;
  index_array starts; // By literal, this is where its sets start in `occurrences`.
  index_array occurrences;
  byte_array has_pair; // by literal: whether it is in a set of two
  index_array hits;    // By literal, this counts the members of the clique that conflict with it.
  keyed_array candidates;
  entry_array row;
} conflict_graph;

// Records the row if it allows at most one of its literals, perhaps under a guard that the
// columns' bounds fix, as an assumption does. Every row must be recorded before the first cut.
void pl_note_conflict(const simplex *lp, conflict_graph *g, const entry *entries, size_t size,
                      int64_t bound);
// Adds cliques that the LP solution violates, and returns how many. They hold under any bounds,
// since each guard is a big-M term of its cut. It ticks.
size_t pl_add_clique_cuts(simplex *lp, conflict_graph *g);
// Returns whether several literals that exclude each other imply `l`. Their clique with "not l" is
// then the entries of `row`, which add up to at least `*bound`. It ticks.
bool pl_find_disjunction(simplex *lp, conflict_graph *g, uint32_t l, int64_t *bound);
void pl_conflict_graph_free(context *ctx, conflict_graph *g);

#endif
