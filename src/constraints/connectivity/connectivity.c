// A graph is an auxiliary node whose operands are its nodes and edges. `connected` has the graph as
// its operand. `reaches` has two *reachable sets*, which are auxiliary too: the nodes that its
// source reaches, and the nodes that reach its target. Either set decides the constraint, and paths
// with a common end share that end's set.
//
// In clauses, a set has a *mark* for each node, which is a literal that says that it is reachable.
#include "constraints/connectivity/connectivity.h"

#include "base/union_find.h"
#include "constraints/connectivity/network.h"
#include "formula/operators.h"
#include "formula/predicate.h"
#include "formula/print.h"
#include "local/structure/structure.h"

topology pl_topology_of(const node *graph_node) {
  const int64_t *const data = pl_data(graph_node);
  const size_t nodes = (size_t)data[0];
  return (topology){nodes, graph_node->length - nodes, data[1], (const edge_ends *)(data + 2)};
}

static bool is_marked(const uint64_t *marks, size_t i) { return marks[i / 64] >> i % 64 & 1U; }

// Marks the nodes that are reachable from the root. Arc 2e goes along edge e and arc 2e + 1 against
// it, and `directions` has a bit for each of the two that may be used.
static void flood(context *ctx, topology shape, const int64_t *values, size_t root,
                  unsigned directions, uint64_t *marks) {
  // Each node has a linked list of the arcs that leave it, counted from 1.
  size_t *const first = NEW(ctx, size_t, 2 * (shape.nodes + shape.edges));
  if (!first) return;
  size_t *const stack = first + shape.nodes, *const next = stack + shape.nodes;
  for (size_t arc = 0; arc < 2 * shape.edges; arc++) {
    if (!(directions >> arc % 2 & 1U) || !values[shape.nodes + arc / 2]) continue;
    const int64_t from = arc % 2 ? shape.ends[arc / 2].to : shape.ends[arc / 2].from;
    next[arc] = first[from];
    first[from] = arc + 1;
  }

  size_t depth = values[root] != 0;
  stack[0] = root;
  marks[root / 64] |= (uint64_t)depth << root % 64;
  while (depth) {
    for (size_t arc = first[stack[--depth]]; arc--; arc = next[arc]) {
      const size_t to = (size_t)(arc % 2 ? shape.ends[arc / 2].from : shape.ends[arc / 2].to);
      if (!values[to] || is_marked(marks, to)) continue;
      marks[to / 64] |= (uint64_t)1 << to % 64;
      stack[depth++] = to;
    }
  }
  pl_spend(ctx, shape.nodes + shape.edges);
  pl_free(ctx, first);
}

enum { ALONG = 1, AGAINST = 2 };

static bool check_connected(model *m, const node *n, UNUSED const int64_t *operands) {
  context *const ctx = m->object.ctx;
  const node *const whole = pl_node(ctx, pl_child(n, 0));
  const topology shape = pl_topology_of(whole);
  int64_t *const values = pl_operand_values(m, whole);
  uint64_t *const marks = NEW(ctx, uint64_t, shape.nodes / 64 + 1);
  size_t i = 0;
  while (marks && i < shape.nodes && !values[i]) i++;
  if (marks && i < shape.nodes) flood(ctx, shape, values, i, ALONG | AGAINST, marks);
  while (marks && i < shape.nodes && (!values[i] || is_marked(marks, i))) i++;
  pl_free(ctx, marks);
  pl_free(ctx, values);
  return i == shape.nodes;
}

// This counts the true nodes outside the largest component.
static int64_t count_strays(context *ctx, const node *n, const int64_t *values) {
  const topology shape = pl_topology_of(pl_holder_of_operands(ctx, n));
  uint32_t *const parents = NEW(ctx, uint32_t, 2 * shape.nodes), *const sizes =
                                                                     parents + shape.nodes;
  if (!parents) return 1;
  for (uint32_t i = 0; i < shape.nodes; i++) parents[i] = i;
  for (size_t i = 0; i < shape.edges; i++) {
    const uint32_t from = (uint32_t)shape.ends[i].from, to = (uint32_t)shape.ends[i].to;
    if (values[shape.nodes + i] && values[from] && values[to])
      pl_unite_roots(parents, pl_find_root(parents, from), pl_find_root(parents, to));
  }
  uint32_t total = 0, largest = 0;
  for (uint32_t i = 0; i < shape.nodes; i++) {
    const uint32_t size = values[i] ? ++sizes[pl_find_root(parents, i)] : 0;
    total += size != 0;
    largest = MAX(largest, size);
  }
  pl_spend(ctx, (shape.nodes + shape.edges) / 2);
  pl_free(ctx, parents);
  return total - largest;
}

static bool declare_connected(structure *s, const node *n) {
  const node whole = *pl_holder_of_operands(s->ctx, n);
  const topology shape = pl_topology_of(&whole);
  return pl_declare_connected(s, &whole, (uint32_t)shape.nodes, (const int64_t *)shape.ends);
}

static int64_t is_unreached(context *ctx, const node *n, const int64_t *values) {
  const topology shape = pl_topology_of(pl_holder_of_operands(ctx, n));
  uint64_t *const marks = NEW(ctx, uint64_t, shape.nodes / 64 + 1);
  if (marks)
    flood(ctx, shape, values, (size_t)pl_data(n)[0], shape.is_directed ? ALONG : ALONG | AGAINST,
          marks);
  const bool is_reached = marks && is_marked(marks, (size_t)pl_data(n)[1]);
  pl_free(ctx, marks);
  return !is_reached;
}

// The model caches a set's marks in its `numbers`. The set's cell has their position, plus 1.
static uint32_t cached_marks(const model *m, ref set) {
  return pl_peek_cell(&m->known, pl_index(set)).value;
}

static void cache_marks(model *m, ref set) {
  context *const ctx = m->object.ctx;
  const node *const n = pl_node(ctx, set), *const whole = pl_node(ctx, pl_child(n, 0));
  const topology shape = pl_topology_of(whole);
  const unsigned directions = !shape.is_directed ? ALONG | AGAINST
                              : pl_data(n)[1]    ? AGAINST
                                                 : ALONG;
  const size_t first = m->numbers.size;
  int64_t *const values = pl_operand_values(m, whole);
  if (values && EXTEND(ctx, m->numbers, first + shape.nodes / 64 + 1))
    flood(ctx, shape, values, (size_t)pl_data(n)[0], directions, m->numbers.at + first);
  if (pl_ok(ctx)) pl_cell(ctx, &m->known, pl_index(set))->value = (uint32_t)first + 1;
  pl_free(ctx, values);
}

// If neither set is cached, both are computed, because the next path may share either end.
static bool check_reaches(model *m, const node *n, UNUSED const int64_t *operands) {
  const ref sets[] = {pl_child(n, 0), pl_child(n, 1)};
  if (!cached_marks(m, sets[0]) && !cached_marks(m, sets[1]))
    for (size_t i = 0; i < 2; i++) cache_marks(m, sets[i]);
  const size_t side = !cached_marks(m, sets[0]), place = cached_marks(m, sets[side]);
  const int64_t goal = pl_data(pl_node(m->object.ctx, sets[1 - side]))[0];
  return place && is_marked(m->numbers.at + place - 1, (size_t)goal);
}

typedef struct {
  uint32_t from, to;
  uint32_t operand; // of the graph
  uint32_t next;    // into the same node, from 1
} directed_edge;

typedef struct {
  encoder *encoder;
  sink *sink;
  node graph;
  uint32_t nodes;
  lit marks;       // the first, which the others follow
  lit *literals;   // by node, then by edge
  lit_array roots; // by node: whether the search starts there
  ARRAY(directed_edge) edges;
  index_array last_into; // by node, from 1
} marking;

static lit mark_of(const marking *m, uint32_t v) { return pl_nth_digit(m->marks, v); }

static lit new_lits(sink *s, size_t count) {
  const lit first = pl_new_lit(s);
  for (size_t i = 1; i < count && pl_ok(s->ctx); i++) pl_new_lit(s);
  return first;
}

// Returns a literal for each node and then each edge, or null. The caller frees them.
static lit *name_graph(encoder *e, const node *graph_node) {
  lit *const literals = NEW(e->sink.ctx, lit, graph_node->length);
  for (uint32_t i = 0; literals && i < graph_node->length && pl_tick(e->sink.ctx, 2); i++)
    literals[i] = pl_equivalent(e, pl_as_formula(pl_operand(graph_node, i)));
  return literals;
}

static void add_edge(marking *m, int64_t from, int64_t to, uint32_t open) {
  const directed_edge made = {(uint32_t)from, (uint32_t)to, open, m->last_into.at[to]};
  if (from != to && PUSH(m->sink->ctx, m->edges, made))
    m->last_into.at[to] = (uint32_t)m->edges.size;
}

// The marking has no root yet. It must be freed even if this fails.
static bool open_marking(marking *m, encoder *e, ref graph_node, bool along, bool against) {
  context *const ctx = e->sink.ctx;
  const node n = *pl_node(ctx, graph_node);
  const topology shape = pl_topology_of(&n);
  *m = (marking){e, &e->sink, n, .nodes = (uint32_t)shape.nodes, .literals = name_graph(e, &n)};
  EXTEND(ctx, m->roots, shape.nodes);
  EXTEND(ctx, m->last_into, shape.nodes);
  for (size_t i = 0; m->literals && i < shape.edges && pl_ok(ctx); i++) {
    const uint32_t open = (uint32_t)(shape.nodes + i);
    if (along || !shape.is_directed) add_edge(m, shape.ends[i].from, shape.ends[i].to, open);
    if (against || !shape.is_directed) add_edge(m, shape.ends[i].to, shape.ends[i].from, open);
  }
  return m->literals && pl_ok(ctx);
}

static void free_marking(marking *m) {
  context *const ctx = m->sink->ctx;
  pl_free(ctx, m->literals);
  RELEASE(ctx, m->roots, m->edges, m->last_into);
}

static void mark_what_is_reached(const marking *m) {
  for (uint32_t v = 0; v < m->nodes && pl_ok(m->sink->ctx); v++)
    EMIT(m->sink, pl_not(m->roots.at[v]), pl_not(m->literals[v]), mark_of(m, v));
  for (size_t i = 0; i < m->edges.size && pl_ok(m->sink->ctx); i++) {
    const directed_edge w = m->edges.at[i];
    EMIT(m->sink, pl_not(mark_of(m, w.from)), pl_not(m->literals[w.operand]),
         pl_not(m->literals[w.to]), mark_of(m, w.to));
  }
}

// If `condition` holds, the binary number at `a` is less than the one at `b`.
static void require_less(sink *s, lit condition, lit a, lit b, unsigned width) {
  for (unsigned i = width; i--;) {
    const lit x = pl_nth_digit(a, i), y = pl_nth_digit(b, i);
    const lit lower_bits = i ? pl_new_lit(s) : LIT_FALSE;
    EMIT(s, pl_not(condition), pl_not(x), y);
    EMIT(s, pl_not(condition), pl_not(x), lower_bits);
    EMIT(s, pl_not(condition), y, lower_bits);
    condition = lower_bits;
  }
}

// Each marked node but the root has a marked parent of lower rank, so the parents lead to the root.
static void reach_by_ranks(const marking *m) {
  sink *const s = m->sink;
  const unsigned width = pl_bit_width(m->nodes);
  const lit ranks = new_lits(s, (size_t)width * m->nodes);
  lit_array reasons = {0};
  for (uint32_t v = 0; v < m->nodes && pl_ok(s->ctx); v++) {
    EMIT(s, pl_not(mark_of(m, v)), m->literals[v]);
    reasons.size = 0;
    for (uint32_t i = m->last_into.at[v]; i && pl_ok(s->ctx); i = m->edges.at[i - 1].next) {
      const directed_edge w = m->edges.at[i - 1];
      const lit taken = pl_new_lit(s);
      PUSH(s->ctx, reasons, taken);
      EMIT(s, pl_not(taken), m->literals[w.operand]);
      EMIT(s, pl_not(taken), mark_of(m, w.from));
      require_less(s, taken, pl_nth_digit(ranks, (size_t)width * w.from),
                   pl_nth_digit(ranks, (size_t)width * v), width);
    }
    if (APPEND(s->ctx, reasons, ((const lit[]){m->roots.at[v], pl_not(mark_of(m, v))}), 2))
      pl_emit(s, reasons.at, reasons.size);
  }
  RELEASE(s->ctx, reasons);
}

static void require_unless(const marking *m, ref f, lit guard) {
  if (guard == LIT_TRUE || !pl_ok(m->sink->ctx)) return;
  pl_survey(m->encoder, f);
  pl_conjoin(m->encoder, f, guard);
}

// Returns the formula that a node's distance is `reached` if it is true, and else out of range.
static ref has_distance(const marking *m, const ref *distances, uint32_t v, integer reached) {
  context *const ctx = m->sink->ctx;
  const integer own = pl_integer_ite(ctx, pl_as_formula(pl_operand(&m->graph, v)), reached,
                                     pl_integer_constant(m->nodes));
  return pl_integer_compare(ctx, (integer){.atom = distances[v]}, RELATION_EQ, own, ENCODING_AUTO);
}

// Each node has its distance from the root, which is the number of nodes if it is not reachable.
// Once the graph is fixed, bounds propagation finds the only solution of these equations. A solver
// that does not learn would instead try every choice of parents and ranks.
static void reach_by_distances(const marking *m) {
  context *const ctx = m->sink->ctx;
  const integer never = pl_integer_constant(m->nodes);
  ref_array distances = {0};
  ARRAY(integer) ways = {0};
  for (uint32_t v = 0; v < m->nodes && pl_tick(ctx, 5); v++)
    pl_keep(ctx, &distances, pl_integer_variable(ctx, 0, m->nodes, NULL).atom);
  for (uint32_t v = 0; v < distances.size && pl_tick(ctx, 20); v++) {
    ways.size = 0;
    PUSH(ctx, ways, never);
    for (uint32_t i = m->last_into.at[v]; i && pl_spend(ctx, 10); i = m->edges.at[i - 1].next) {
      const directed_edge w = m->edges.at[i - 1];
      const integer way = pl_integer_ite(ctx, pl_as_formula(pl_operand(&m->graph, w.operand)),
                                         (integer){.atom = distances.at[w.from], .low = 1}, never);
      PUSH(ctx, ways, way);
    }
    if (!pl_ok(ctx)) break;
    require_unless(m, has_distance(m, distances.at, v, pl_integer_min(ctx, ways.at, ways.size)),
                   m->roots.at[v]);
    require_unless(m, has_distance(m, distances.at, v, pl_integer_constant(0)),
                   pl_not(m->roots.at[v]));
    require_unless(m, pl_negate(pl_atom_at_least(ctx, distances.at[v], m->nodes)),
                   pl_not(mark_of(m, v)));
  }
  pl_drop_all(ctx, &distances);
  RELEASE(ctx, ways);
}

static void reach_what_is_marked(const marking *m) {
  (m->encoder->keeps_integers ? reach_by_distances : reach_by_ranks)(m);
}

// The obligation of a reachable set is that its marked nodes are reachable, and that of its
// negation is the converse. Neither depends on the guard.
static void decompose_set(decomposition *d, const node *n) {
  encoder *const e = d->encoder;
  const ref f = d->f;
  const bool backwards = pl_data(n)[1];
  pl_take_guard(d);
  marking m;
  if (open_marking(&m, e, pl_child(n, 0), !backwards, backwards)) {
    m.marks = pl_literal_of(e, pl_plain(f));
    m.roots.at[pl_data(n)[0]] = LIT_TRUE;
    (pl_is_negation(f) ? mark_what_is_reached : reach_what_is_marked)(&m);
  }
  free_marking(&m);
}

// Of its two reachable sets, a path uses the one that more paths share.
static void decompose_reaches(decomposition *d, const node *n) {
  encoder *const e = d->encoder;
  context *const ctx = e->sink.ctx;
  const uint32_t side = pl_uses(e, pl_child(n, 1)) > pl_uses(e, pl_child(n, 0));
  const ref set = pl_child(n, side);
  const size_t goal = (size_t)pl_data(pl_node(ctx, pl_child(n, 1 - side)))[0];
  const size_t nodes = pl_topology_of(pl_node(ctx, pl_child(pl_node(ctx, set), 0))).nodes;

  if (!pl_literal_of(e, set)) pl_state_of(e, set)->value = new_lits(&e->sink, nodes);
  const lit first_mark = pl_need(e, pl_negate_if(set, pl_is_negation(d->f)));
  if (pl_ok(ctx)) EMIT(&e->sink, pl_take_guard(d), pl_nth_digit(first_mark, goal));
}

// The root is the first true node.
static void start_at_first(marking *m) {
  sink *const s = m->sink;
  lit none_yet = LIT_TRUE;
  for (uint32_t v = 0; v < m->nodes && pl_ok(s->ctx); v++) {
    m->roots.at[v] = none_yet;
    const lit holds = m->literals[v];
    if (none_yet == LIT_FALSE || holds == LIT_TRUE) {
      none_yet = LIT_FALSE;
      continue;
    }
    const lit still_none = pl_new_lit(s);
    EMIT(s, pl_not(still_none), none_yet);
    EMIT(s, pl_not(still_none), pl_not(holds));
    EMIT(s, still_none, pl_not(none_yet), holds);
    none_yet = still_none;
  }
}

static void require_one_unmarked(const marking *m, lit guard) {
  lit_array misses = {0};
  for (uint32_t v = 0; v < m->nodes && pl_ok(m->sink->ctx); v++) {
    const lit missed = pl_new_lit(m->sink);
    PUSH(m->sink->ctx, misses, missed);
    EMIT(m->sink, pl_not(missed), m->literals[v]);
    EMIT(m->sink, pl_not(missed), pl_not(mark_of(m, v)));
  }
  if (PUSH(m->sink->ctx, misses, guard)) pl_emit(m->sink, misses.at, misses.size);
  RELEASE(m->sink->ctx, misses);
}

static void decompose_connected(decomposition *d, const node *n) {
  encoder *const e = d->encoder;
  const ref f = d->f;
  const lit guard = pl_take_guard(d);
  marking m;
  if (open_marking(&m, e, pl_child(n, 0), true, true)) {
    m.marks = new_lits(m.sink, m.nodes);
    start_at_first(&m);
    (pl_is_negation(f) ? mark_what_is_reached : reach_what_is_marked)(&m);
    if (pl_is_negation(f)) require_one_unmarked(&m, guard);
    for (uint32_t v = 0; !pl_is_negation(f) && v < m.nodes && pl_ok(e->sink.ctx); v++)
      EMIT(m.sink, guard, pl_not(m.literals[v]), mark_of(&m, v));
  }
  free_marking(&m);
}

// For `connected`, and for a reachable set, whose marks then stand for the nodes.
static bool translate(translator *t, decomposition *d, const node *n) {
  context *const ctx = pl_context_of(t);
  const node whole = *pl_node(ctx, pl_child(n, 0));
  const topology shape = pl_topology_of(&whole);
  const bool is_set = pl_global_kind(n)->is_auxiliary, backwards = is_set && pl_data(n)[1];
  lit *const literals = name_graph(t->encoder, &whole);
  if (!literals) return true;
  operand_array operands = {0};
  PUSH(ctx, operands,
       pl_network_header((uint32_t)shape.nodes, is_set ? (uint32_t)pl_data(n)[0] + 1 : 0,
                         is_set && shape.is_directed));

  for (size_t v = 0; v < shape.nodes && pl_tick(ctx, 2); v++) {
    const lit own = is_set ? pl_nth_digit(pl_literal_of(t->encoder, d->f), v) : literals[v];
    if (is_set) EMIT(&t->encoder->sink, pl_not(own), literals[v]);
    PUSH(ctx, operands, (operand){.condition = own});
  }
  for (size_t i = 0; i < shape.edges && pl_tick(ctx, 2); i++) {
    const uint64_t from = (uint64_t)shape.ends[i].from, to = (uint64_t)shape.ends[i].to;
    if (from != to)
      PUSH(ctx, operands,
           (operand){VIEW_ZERO, literals[shape.nodes + i],
                     backwards ? pl_pair(to, from) : pl_pair(from, to)});
  }
  pl_post_network(t, &pl_reachability, is_set ? LIT_FALSE : d->guard, &operands);
  pl_free(ctx, literals);
  return true;
}

static void print_connected(printer *p, UNUSED const node *n) {
  pl_print_text(p, "graph:connected()");
}

static void print_reaches(printer *p, const node *n) {
  for (size_t i = 0; i < 2; i++) {
    pl_print_text(p, i ? ", " : "graph:reaches(");
    pl_print_number(p, pl_data(n)[i] + 1);
  }
  pl_print_text(p, ")");
}

static topology pass_graph(predicate_call *call, ref graph_node) {
  enum { LISTS = 4, WORDS_PER_EDGE = sizeof(edge_ends) / sizeof(int64_t) };
  const node *const n = pl_node(call->ctx, graph_node);
  const topology shape = pl_topology_of(n);
  pl_pass_column(call, "from", (const int64_t *)shape.ends, 0, WORDS_PER_EDGE, shape.edges, 1);
  pl_pass_column(call, "to", (const int64_t *)shape.ends, 1, WORDS_PER_EDGE, shape.edges, 1);
  pl_pass_operands(call, "ns", AS_FORMULA, n, 0, 1, shape.nodes);
  pl_pass_operands(call, "es", AS_FORMULA, n, shape.nodes, 1, shape.edges);
  pl_share_lists(call, graph_node, LISTS);
  return shape;
}

static void write_connected(predicate_call *call, const node *n) {
  call->name = "plsat_connected";
  pass_graph(call, pl_child(n, 0));
}

static void write_reaches(predicate_call *call, const node *n) {
  call->name = "plsat_reaches";
  const topology shape = pass_graph(call, pl_child(pl_node(call->ctx, pl_child(n, 0)), 0));
  pl_pass_number(call, "directed", shape.is_directed);
  pl_pass_number(call, "source", pl_data(n)[0] + 1);
  pl_pass_number(call, "target", pl_data(n)[1] + 1);
}

static const global_kind graph_kind = {"graph", .is_auxiliary = true};
static const global_kind set_kind = {"spread", .decompose = decompose_set, .translate = translate,
                                     .is_auxiliary = true};
static const global_kind connected_kind =
    GLOBAL_KIND("connected", print_connected, check_connected, decompose_connected, translate,
                count_strays, declare_connected, write_connected);
static const global_kind reaches_kind =
    GLOBAL_KIND("reaches", print_reaches, check_reaches, decompose_reaches, pl_prefer_decomposition,
                is_unreached, NULL, write_reaches);

ref pl_graph(context *ctx, topology shape, const ref *formulas) {
  global_builder b = {0};
  for (size_t i = 0; i < shape.nodes + shape.edges && pl_ok(ctx); i++)
    pl_add_operand(ctx, &b, pl_integer_of(formulas[i]));
  pl_add_data(ctx, &b, (const int64_t[]){(int64_t)shape.nodes, shape.is_directed}, 2);
  pl_add_data(ctx, &b, shape.ends, 2 * shape.edges);
  return pl_build_global(ctx, &b, &graph_kind);
}

ref pl_connected(context *ctx, ref graph_node) {
  if (pl_topology_of(pl_node(ctx, graph_node)).nodes < 2) return REF_TRUE;
  global_builder b = {0};
  pl_add_operand(ctx, &b, pl_integer_of(graph_node));
  return pl_build_global(ctx, &b, &connected_kind);
}

static integer reachable_set(context *ctx, ref graph_node, int64_t root, bool backwards) {
  global_builder b = {0};
  pl_add_operand(ctx, &b, pl_integer_of(graph_node));
  pl_add_data(ctx, &b, (const int64_t[]){root, backwards}, 2);
  return pl_integer_of(pl_build_global(ctx, &b, &set_kind));
}

ref pl_reaches(context *ctx, ref graph_node, size_t from, size_t to) {
  const node *const n = pl_node(ctx, graph_node);
  const bool is_directed = pl_topology_of(n).is_directed;
  if (from == to) return pl_as_formula(pl_operand(n, (uint32_t)from));

  const int64_t ends[] = {(int64_t)(is_directed ? from : MIN(from, to)),
                          (int64_t)(is_directed ? to : MAX(from, to))};
  global_builder b = {0};
  pl_add_operand(ctx, &b, reachable_set(ctx, graph_node, ends[0], false));
  pl_add_operand(ctx, &b, reachable_set(ctx, graph_node, ends[1], is_directed));
  pl_add_data(ctx, &b, ends, 2);
  return pl_build_global(ctx, &b, &reaches_kind);
}
