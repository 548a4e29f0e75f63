// plsat.h: the global constraints on lists and graphs.
#include "api/arguments.h"
#include "base/sort.h"
#include "constraints/all_different.h"
#include "constraints/circuit/circuit.h"
#include "constraints/connectivity/connectivity.h"
#include "constraints/inverse.h"
#include "constraints/one_of.h"
#include "constraints/regular.h"

plsat_formula plsat_all_different(plsat_context *ctx, const plsat_integer *items, size_t count) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const integer *const given = pl_api_integers(&e, "items", items, count);
    if (given) pl_api_give_formula(&e, pl_all_different(ctx, given, count));
  }
  return pl_api_formula_result(&e);
}

plsat_formula plsat_one_of(plsat_context *ctx, const plsat_integer *items, size_t count,
                           const plsat_integer *tuples, size_t rows) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const integer *const given = pl_api_integers(&e, "items", items, count);
    if (!pl_api_list(&e, "tuples", count ? (const void *)tuples : &rows, rows)) continue;
    const integer *const table = pl_api_integers(&e, "tuples", tuples, rows * count);
    if (table) pl_api_give_formula(&e, pl_one_of(ctx, given, count, table, rows));
  }
  return pl_api_formula_result(&e);
}

plsat_formula plsat_circuit(plsat_context *ctx, const plsat_integer *next, size_t count,
                            bool partial) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const integer *const given = pl_api_integers(&e, "next", next, count);
    if (given) pl_api_give_formula(&e, pl_circuit(ctx, given, count, partial));
  }
  return pl_api_formula_result(&e);
}

plsat_formula plsat_inverse(plsat_context *ctx, const plsat_integer *f, const plsat_integer *g,
                            size_t count) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const integer *const forward = pl_api_integers(&e, "f", f, count);
    const integer *const backward = pl_api_integers(&e, "g", g, count);
    if (backward) pl_api_give_formula(&e, pl_inverse(ctx, forward, backward, count));
  }
  return pl_api_formula_result(&e);
}

// Replaces each state by a number from 0, in the order of first use. Returns how many there are.
static size_t number_states(api_entry *e, int64_t *states, size_t count) {
  keyed *const order = TAKE(e->ctx, e->scratch, keyed, count);
  if (!order) return 0;
  for (size_t i = 0; i < count; i++) order[i] = (keyed){(uint64_t)states[i], i};
  pl_sort(e->ctx, order, count);
  size_t known = 0;
  for (size_t i = 0; i < count && pl_ok(e->ctx) && pl_tick(e->ctx, 10); i++) {
    const size_t first_use = order[pl_keys_below(order, count, (uint64_t)states[i])].value;
    states[i] = first_use == i ? (int64_t)known++ : states[first_use];
  }
  return known;
}

static automaton read_automaton(api_entry *e, int64_t start, const int64_t *accept,
                                size_t accept_count, const plsat_move *moves, size_t move_count) {
  pl_api_list(e, "accept", accept, accept_count);
  move *const numbered = pl_api_room_for(e, "moves", moves, move_count, sizeof *numbered);
  const size_t first_accepting = 1 + 2 * move_count, uses = first_accepting + accept_count;
  int64_t *const states = TAKE(e->ctx, e->scratch, int64_t, uses);
  if (!states) return (automaton){0};
  states[0] = start;
  for (size_t i = 0; i < move_count; i++) {
    pl_api_reserved(e, "moves", i, moves[i].reserved, sizeof moves[i].reserved);
    states[1 + 2 * i] = moves[i].from;
    states[2 + 2 * i] = moves[i].to;
  }
  for (size_t i = 0; i < accept_count; i++) states[first_accepting + i] = accept[i];

  const size_t count = number_states(e, states, uses);
  int64_t *const accepts = TAKE(e->ctx, e->scratch, int64_t, count);
  for (size_t i = 0; accepts && i < move_count; i++)
    numbered[i] = (move){states[1 + 2 * i], moves[i].value, states[2 + 2 * i]};
  for (size_t i = first_accepting; accepts && i < uses; i++) accepts[states[i]] = true;
  return (automaton){count, move_count, accepts, numbered};
}

plsat_formula plsat_regular(plsat_context *ctx, const plsat_integer *items, size_t count,
                            int64_t start, const int64_t *accept, size_t accept_count,
                            const plsat_move *moves, size_t move_count) {
  api_entry e = API_ENTER(ctx);
  while (pl_api_attempt(&e)) {
    const integer *const given = pl_api_integers(&e, "items", items, count);
    const automaton nfa = read_automaton(&e, start, accept, accept_count, moves, move_count);
    if (pl_ok(ctx)) pl_api_give_formula(&e, pl_regular(ctx, given, count, nfa));
  }
  return pl_api_formula_result(&e);
}

struct plsat_graph_handle {
  object object;
  ref node; // pinned
};

static void clear_graph(void *self) {
  const plsat_graph_handle *const g = self;
  pl_unpin(g->object.ctx, g->node);
}

static ref make_graph(api_entry *e, const plsat_formula *nodes, const plsat_edge *edges,
                      topology shape) {
  context *const ctx = e->ctx;
  if (shape.nodes > MOST_GRAPH_NODES)
    pl_fail(ctx, PLSAT_ERROR_RANGE, "a graph has at most %d nodes, and not %zu", MOST_GRAPH_NODES,
            shape.nodes);
  edge_ends *const ends = pl_api_room_for(e, "edges", edges, shape.edges, sizeof *ends);
  ref *const holding = TAKE(ctx, e->scratch, ref, shape.nodes + shape.edges);
  for (size_t i = 0; i < shape.nodes && pl_ok(ctx) && pl_tick(ctx, 1); i++)
    holding[i] = nodes ? pl_api_formula(e, pl_field("nodes", i, NULL), nodes[i]) : REF_TRUE;
  for (size_t i = 0; i < shape.edges && pl_ok(ctx) && pl_tick(ctx, 3); i++) {
    pl_api_reserved(e, "edges", i, edges[i].reserved, sizeof edges[i].reserved);
    pl_api_position(e, pl_field("edges", i, "from"), edges[i].from, shape.nodes);
    pl_api_position(e, pl_field("edges", i, "to"), edges[i].to, shape.nodes);
    ends[i] = (edge_ends){edges[i].from, edges[i].to};
    holding[shape.nodes + i] =
        pl_negate(pl_api_formula(e, pl_field("edges", i, "absent"), edges[i].absent));
  }
  shape.ends = ends;
  return pl_ok(ctx) ? pl_graph(ctx, shape, holding) : REF_FALSE;
}

plsat_graph_handle *plsat_graph(plsat_context *ctx, const plsat_formula *nodes, size_t node_count,
                                const plsat_edge *edges, size_t edge_count, bool directed) {
  api_entry e = API_ENTER(ctx);
  plsat_graph_handle *g = NULL;
  while (pl_api_attempt(&e)) {
    const ref made = make_graph(&e, nodes, edges, (topology){node_count, edge_count, directed});
    g = pl_object_new(ctx, sizeof *g, clear_graph);
    if (g) g->node = pl_pin(ctx, made);
  }
  return pl_api_object_result(&e, g);
}

plsat_formula plsat_graph_connected(plsat_graph_handle *g) {
  api_entry e = API_ENTER_WITH(g);
  while (pl_api_attempt(&e)) pl_api_give_formula(&e, pl_connected(e.ctx, g->node));
  return pl_api_formula_result(&e);
}

plsat_formula plsat_graph_reaches(plsat_graph_handle *g, uint32_t from, uint32_t to) {
  api_entry e = API_ENTER_WITH(g);
  while (pl_api_attempt(&e)) {
    const size_t nodes = pl_topology_of(pl_node(e.ctx, g->node)).nodes;
    if (pl_api_position(&e, pl_named("from"), from, nodes) &&
        pl_api_position(&e, pl_named("to"), to, nodes))
      pl_api_give_formula(&e, pl_reaches(e.ctx, g->node, from, to));
  }
  return pl_api_formula_result(&e);
}

void plsat_graph_free(plsat_graph_handle *g) { pl_take_back(g); }
