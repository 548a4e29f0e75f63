// Clique cuts (Padberg, 1973), which merge the binary clauses of the cut pool into at-most-one
// rows. A literal here is twice a binary column, plus one if it stands for the column being 0.
#ifndef PLSAT_LP_CLIQUES_H
#define PLSAT_LP_CLIQUES_H

#include "lp/tableau.h"

// The conflict graph. A zeroed one is empty.
typedef struct {
  index_array edges;  // These are pairs of literals that cannot both be true.
  index_array starts; // By literal, this is where its neighbours start. It is built on first use.
  index_array neighbours;
  index_array hits; // By literal, this counts the members of the clique that conflict with it.
  keyed_array candidates;
  entry_array row;
} conflict_graph;

// Records the row if it is a binary clause.
void pl_note_conflict(const simplex *lp, conflict_graph *g, const entry *entries, size_t size,
                      int64_t bound);
// Adds cliques that the LP solution violates, and returns how many. It ticks.
size_t pl_add_clique_cuts(simplex *lp, conflict_graph *g);
void pl_conflict_graph_free(context *ctx, conflict_graph *g);

#endif
