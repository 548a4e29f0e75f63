// The lowering of `reaches` and `connected`. A *mark* is a literal for "this node is reached". The
// marks of a spread are shared by all the paths that have it, and each half of their definition is
// stated when a path first needs it. All of this ticks.
#ifndef PLSAT_ENCODE_PATHS_H
#define PLSAT_ENCODE_PATHS_H

#include "encode/obligations.h"
#include "formula/global.h"

// For the last four kinds. The obligation of a spread is that its marks are reached; that of its
// negation, that what is reached is marked.
void pl_lower_paths(encoder *e, ref f, lit guard);

// Appends a literal for each node of the graph, and then for each edge.
void pl_name_graph(encoder *e, const node *graph_node, lit_array *out);

#endif
