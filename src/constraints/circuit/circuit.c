// Clauses make the successors a permutation, with a literal for each edge. Subtours are then ruled
// out by the propagator, or in the decomposition by requiring the graph to be connected.
#include "constraints/circuit/circuit.h"

#include "constraints/connectivity/connectivity.h"
#include "constraints/connectivity/network.h"
#include "formula/predicate.h"
#include "formula/print.h"
#include "local/structure/structure.h"

static bool is_partial(const node *n) { return pl_data(n)[0]; }

static ref has_edge(context *ctx, const node *n, uint32_t from, uint32_t to) {
  return pl_has_value(ctx, pl_operand(n, from), (int64_t)to + 1);
}

static void print(printer *p, const node *n) {
  pl_print_operands(p, "circuit({", n, 0, n->length, is_partial(n) ? "}, {partial = true})" : "})");
}

// This counts the nodes that are not on the cycle of the first node that is included. If that node
// is on no cycle, it counts them all.
static int64_t violation(context *ctx, const node *n, const int64_t *next) {
  const int64_t size = n->length;
  int64_t included = 0, first = 0;
  for (int64_t i = 0; i < size; i++)
    if (next[i] != i + 1 && !included++) first = i;
  const int64_t wanted = is_partial(n) ? included : size;
  for (int64_t steps = 1, at = first; steps <= included && pl_spend(ctx, 1); steps++) {
    if (next[at] < 1 || next[at] > size) break;
    at = next[at] - 1;
    if (at == first) return wanted - steps;
  }
  return wanted;
}

static bool check(model *m, const node *n, const int64_t *next) {
  return !violation(m->object.ctx, n, next);
}

static bool declare(structure *s, const node *n) { return pl_declare_tour(s, n, is_partial(n)); }

// Each node waits in the list of the next successor that it can have, so a sparse graph takes
// linear time.
static void add_permutation(decomposition *d, const node *n) {
  context *const ctx = d->encoder->sink.ctx;
  const uint32_t count = n->length;
  ref_array entering = {0};
  pl_add_position_bounds(d, n, count);
  uint32_t *const first = NEW(ctx, uint32_t, 2 * (size_t)count + 1); // The lists count from 1.
  if (!first) return;
  uint32_t *const next = first + count + 1;
  for (uint32_t from = 0; from < count && pl_tick(ctx, 2); from++) {
    uint32_t *const list = &first[pl_next_position(ctx, pl_operand(n, from), 0, count)];
    next[from] = *list;
    *list = from + 1;
  }
  for (uint32_t to = 0; to < count && pl_tick(ctx, 5); to++) {
    entering.size = 0;
    while (first[to] && pl_spend(ctx, 2)) {
      const uint32_t from = first[to] - 1;
      uint32_t *const list = &first[pl_next_position(ctx, pl_operand(n, from), to + 1, count)];
      const ref edge = has_edge(ctx, n, from, to);
      if (!pl_is_false(edge)) PUSH(ctx, entering, edge);
      first[to] = next[from];
      next[from] = *list;
      *list = from + 1;
    }
    pl_add_part(d,
                pl_count_compare(ctx, entering.at, entering.size, RELATION_EQ, 1, ENCODING_AUTO));
  }
  pl_free(ctx, first);
  RELEASE(ctx, entering);
  for (uint32_t i = 0; !is_partial(n) && i < n->length && pl_tick(ctx, 5); i++)
    pl_add_part(d, pl_negate(has_edge(ctx, n, i, i)));
}

typedef ARRAY(edge_ends) edge_array;

// Adds the permutation, and lists the edges. Pins a formula for each node, and then for each edge.
static void list_graph(decomposition *d, const node *n, ref_array *formulas, edge_array *ends) {
  context *const ctx = d->encoder->sink.ctx;
  add_permutation(d, n);
  for (uint32_t i = 0; i < n->length && pl_tick(ctx, 5); i++)
    pl_keep(ctx, formulas, is_partial(n) ? pl_negate(has_edge(ctx, n, i, i)) : REF_TRUE);
  for (uint32_t from = 0; from < n->length; from++) {
    for (uint32_t to = 0;
         (to = pl_next_position(ctx, pl_operand(n, from), to, n->length)) < n->length &&
         pl_tick(ctx, 5);
         to++) {
      const ref edge = to == from ? REF_FALSE : has_edge(ctx, n, from, to);
      if (!pl_is_false(edge) && PUSH(ctx, *ends, (edge_ends){from, to}))
        pl_keep(ctx, formulas, edge);
    }
  }
}

static void decompose(decomposition *d, const node *n) {
  context *const ctx = d->encoder->sink.ctx;
  ref_array formulas = {0};
  edge_array ends = {0};
  list_graph(d, n, &formulas, &ends);
  const ref whole = pl_graph(ctx, (topology){n->length, ends.size, true, ends.at}, formulas.at);
  if (pl_ok(ctx)) pl_add_part(d, pl_connected(ctx, whole));
  pl_drop_all(ctx, &formulas);
  RELEASE(ctx, ends);
}

static bool translate(translator *t, decomposition *d, const node *n) {
  context *const ctx = pl_context_of(t);
  ref_array formulas = {0};
  edge_array ends = {0};
  operand_array operands = {0};
  list_graph(d, n, &formulas, &ends);
  PUSH(ctx, operands, pl_network_header(n->length, 0, true));
  for (size_t i = 0; i < formulas.size && pl_tick(ctx, 1); i++) {
    const edge_ends e = i < n->length ? (edge_ends){0} : ends.at[i - n->length];
    const lit own = pl_equivalent(t->encoder, formulas.at[i]);
    PUSH(ctx, operands, (operand){VIEW_ZERO, own, pl_pair((uint64_t)e.from, (uint64_t)e.to)});
  }
  pl_post_network(t, &pl_no_subtour, d->guard, &operands);
  pl_drop_all(ctx, &formulas);
  RELEASE(ctx, ends);
  return true;
}

static void write_call(predicate_call *call, const node *n) {
  call->name = is_partial(n) ? "plsat_subcircuit" : "plsat_circuit";
  pl_pass_operands(call, "x", AS_INTEGER, n, 0, 1, n->length);
}

static const global_kind kind =
    GLOBAL_KIND("circuit", print, check, decompose, translate, violation, declare, write_call);

// A single node is its own successor, as a node that is left out is.
ref pl_circuit(context *ctx, const integer *next, size_t count, bool partial) {
  global_builder b = {0};
  pl_add_operands(ctx, &b, next, count);
  pl_add_data(ctx, &b, &(int64_t){partial || count == 1}, 1);
  return pl_build_global(ctx, &b, count ? &kind : NULL);
}
