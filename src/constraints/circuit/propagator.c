// Subtour prevention (Francis and Stuckey, "Explaining circuit propagation", 2014). The true edges
// form disjoint paths. A path may not be closed while a node outside it is true, and once a path is
// closed, all other nodes are false. The reason is the path's edges, and that node.
//
// The propagator is incremental. It keeps the two ends of each path as trailed state, so a new edge
// joins two paths in constant time, and only the joined path is examined.
#include "lcg/propagator.h"
#include "constraints/circuit/circuit.h"
#include "constraints/connectivity/network.h"

typedef struct {
  uint64_t edge_out, is_entered; // Trailed. The edge is counted from 1.
  uint64_t other_end;            // Trailed, and valid at either end of a path.
  uint64_t stamp;                // Identifies the last examined path that contains the node.
  uint32_t first_edge;
} circuit_node;

typedef struct {
  uint64_t edge_count, joined, node_count; // Trailed: the lengths of the lists, and the edges done.
  uint64_t closable; // Trailed: the start, from 1, of the path that contained every true node.
  uint64_t stamp;
  uint32_t *true_edges, *true_nodes, *starts;
  circuit_node nodes[]; // There is one more, whose `first_edge` ends the last node's edges.
} paths;

// A tag is the position of a node or an edge among the operands.
static bool notify(theory *t, uint32_t index, uint32_t tag) {
  const propagator *const c = &t->propagators.at[index];
  const uint32_t nodes = pl_network(&t->own, &c->constraint).nodes;
  paths *const p = c->state;
  uint64_t *const count = tag < nodes ? &p->node_count : &p->edge_count;
  (tag < nodes ? p->true_nodes : p->true_edges)[*count] = tag < nodes ? tag : tag - nodes;
  pl_set_trailed(t, count, *count + 1);
  return tag >= nodes || p->closable;
}

static void prepare(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  const network net = pl_network(&t->own, &c->constraint);
  const size_t words = 3 * (size_t)net.nodes + net.edges + 1;
  paths *const p = c->state = pl_allocate(
      t->ctx, 1, sizeof *p + (net.nodes + 1) * sizeof *p->nodes + words * sizeof(uint32_t));
  if (!p) return;
  p->true_edges = (uint32_t *)(p->nodes + net.nodes + 1);
  p->true_nodes = p->true_edges + net.edges;
  p->starts =
      p->true_nodes + net.nodes; // Each node can have an edge that joins and one that closes.
  for (uint32_t v = 0, e = 0; v <= net.nodes; v++) {
    while (e < net.edges && pl_from(&net.edge[e]) < v) e++;
    p->nodes[v] = (circuit_node){.other_end = v, .first_edge = e};
  }
  for (uint32_t i = 0; i < net.nodes + net.edges && pl_tick_within(t->ctx, 1); i++) {
    if (pl_is_known(t, net.node[i].condition))
      notify(t, index, i);
    else
      pl_wake_on(t, net.node[i].condition, index, i);
  }
}

// Returns LIT_FALSE if there is no such edge.
static lit edge_between(const paths *p, network net, uint64_t from, uint32_t to) {
  uint32_t low = p->nodes[from].first_edge;
  const uint32_t end = p->nodes[from + 1].first_edge;
  for (uint32_t left = end - low; left > 1; left -= left / 2)
    low += pl_to(&net.edge[low + left / 2]) <= to ? left / 2 : 0;
  return low < end && pl_to(&net.edge[low]) == to ? net.edge[low].condition : LIT_FALSE;
}

static bool examine_path(theory *t, const constraint *r, paths *p, uint32_t first) {
  const network net = pl_network(&t->own, r);
  const lit closing = edge_between(p, net, p->nodes[first].other_end, first);
  if (pl_is_refuted(t, closing)) return true;

  const size_t reason = t->recorded.size;
  pl_cite_literal(t, r->condition);
  p->nodes[first].stamp = ++p->stamp;
  for (uint32_t v = first; p->nodes[v].edge_out && pl_tick_within(t->ctx, 1);) {
    const operand *const edge = &net.edge[p->nodes[v].edge_out - 1];
    pl_cite_literal(t, edge->condition);
    p->nodes[v = pl_to(edge)].stamp = p->stamp;
  }
  for (size_t i = 0; i < p->node_count; i++) {
    if (p->nodes[p->true_nodes[i]].stamp == p->stamp) continue;
    pl_cite_literal(t, net.node[p->true_nodes[i]].condition);
    return pl_imply(t, pl_not(closing), pl_record(t, reason));
  }

  if (!pl_is_known(t, closing)) {
    pl_set_trailed(t, &p->closable, first + 1);
    t->recorded.size = reason;
    return true;
  }
  pl_cite_literal(t, closing);
  const cause why = pl_record(t, reason);
  for (uint32_t v = 0; v < net.nodes && pl_tick_within(t->ctx, 1); v++)
    if (p->nodes[v].stamp != p->stamp && !pl_imply(t, pl_not(net.node[v].condition), why))
      return false;
  return true;
}

// An edge that closes a path is not joined to it. Neither is a second edge into or out of a node,
// which the clauses of the permutation will refute.
static bool propagate(theory *t, uint32_t index) {
  const constraint *const r = &t->propagators.at[index].constraint;
  const network net = pl_network(&t->own, r);
  paths *const p = t->propagators.at[index].state;
  if (!pl_is_known(t, r->condition)) return true;

  size_t count = 0;
  if (p->closable) p->starts[count++] = (uint32_t)p->closable - 1;
  for (size_t i = p->joined; i < p->edge_count && pl_tick_within(t->ctx, 3); i++) {
    const operand *const edge = &net.edge[p->true_edges[i]];
    circuit_node *const from = &p->nodes[pl_from(edge)], *const to = &p->nodes[pl_to(edge)];
    if (from->edge_out || to->is_entered) continue;
    const uint64_t first = from->other_end, last = to->other_end;
    if (!count || p->starts[count - 1] != first) p->starts[count++] = (uint32_t)first;
    if (first == pl_to(edge)) continue;
    pl_set_trailed(t, &from->edge_out, p->true_edges[i] + 1);
    pl_set_trailed(t, &to->is_entered, true);
    pl_set_trailed(t, &p->nodes[first].other_end, last);
    pl_set_trailed(t, &p->nodes[last].other_end, first);
  }
  pl_set_trailed(t, &p->joined, p->edge_count);
  pl_set_trailed(t, &p->closable, 0);

  const uint64_t earlier = p->stamp;
  for (size_t i = 0; i < count && pl_ok(t->ctx); i++) {
    const circuit_node *const start = &p->nodes[p->starts[i]];
    if (!start->is_entered && start->stamp <= earlier && !examine_path(t, r, p, p->starts[i]))
      return false;
  }
  return true;
}

const propagator_kind pl_no_subtour = {
    PRIORITY_MEDIUM,   prepare, propagate, notify, .separate = pl_separate_subtours,
    .is_boolean = true};
