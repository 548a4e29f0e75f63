// `connected` and `reaches`, on a graph that has a formula for each node and each edge. A path may
// use only the nodes and edges whose formulas are true.
#ifndef PLSAT_CONSTRAINTS_CONNECTIVITY_CONNECTIVITY_H
#define PLSAT_CONSTRAINTS_CONNECTIVITY_CONNECTIVITY_H

#include "formula/global.h"

// This lets a node, an edge and each direction of an edge be numbered in 32 bits.
enum { MOST_GRAPH_NODES = 1 << 28 };

// Nodes are numbered from 0.
typedef struct {
  int64_t from, to;
} edge_ends;

typedef struct {
  size_t nodes, edges;
  bool is_directed;
  const edge_ends *ends;
} topology;

// Returns an auxiliary node. `formulas` has one for each node, and then one for each edge.
ref pl_graph(context *ctx, topology shape, const ref *formulas);
// The result is valid for as long as the graph's node lives.
topology pl_topology_of(const node *graph_node);

// The true nodes form one connected component. Edge direction is ignored. A graph with no true node
// counts as connected.
ref pl_connected(context *ctx, ref graph_node);
ref pl_reaches(context *ctx, ref graph_node, size_t from, size_t to);

// Its operands are a `network`, each of whose true nodes must be reachable from the root.
extern const struct propagator_kind pl_reachability;

#endif
