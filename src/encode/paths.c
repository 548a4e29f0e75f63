#include "encode/paths.h"

#include "base/numbers.h"

// A way along an edge.
typedef struct {
  uint32_t from, to;
  lit open;
  uint32_t next; // into the same node, from 1
} way;

typedef struct {
  sink *sink;
  uint32_t nodes;
  lit marks;         // the first, which the others follow
  lit_array holding; // by node
  lit_array origins; // by node: whether the search starts there
  ARRAY(way) ways;
  index_array last_into; // by node, from 1
} maze;

static lit mark_of(const maze *m, uint32_t v) { return pl_nth_digit(m->marks, v); }

static lit new_lits(sink *s, size_t count) {
  const lit first = pl_new_lit(s);
  for (size_t i = 1; i < count && pl_ok(s->ctx); i++) pl_new_lit(s);
  return first;
}

void pl_name_graph(encoder *e, const node *graph_node, lit_array *out) {
  for (uint32_t i = 0; i < graph_node->length && pl_tick(e->sink.ctx, 2); i++) {
    const lit own = pl_equivalent(e, pl_flag(pl_operand(graph_node, i)));
    PUSH(e->sink.ctx, *out, own);
  }
}

static void add_way(maze *m, int64_t from, int64_t to, lit open) {
  const way made = {(uint32_t)from, (uint32_t)to, open, m->last_into.at[to]};
  if (from != to && PUSH(m->sink->ctx, m->ways, made)) m->last_into.at[to] = (uint32_t)m->ways.size;
}

// It has no origin yet. Free it in any case.
static bool open_maze(maze *m, encoder *e, ref graph_node, bool along, bool against) {
  context *const ctx = e->sink.ctx;
  const node n = *pl_node(ctx, graph_node);
  const topology shape = pl_topology_of(&n);
  *m = (maze){.sink = &e->sink, .nodes = (uint32_t)shape.nodes};
  pl_name_graph(e, &n, &m->holding);
  EXTEND(ctx, m->origins, shape.nodes);
  EXTEND(ctx, m->last_into, shape.nodes);
  for (size_t i = 0; i < shape.edges && pl_ok(ctx); i++) {
    const lit open = m->holding.at[shape.nodes + i];
    if (along || !shape.is_directed) add_way(m, shape.ends[i].from, shape.ends[i].to, open);
    if (against || !shape.is_directed) add_way(m, shape.ends[i].to, shape.ends[i].from, open);
  }
  return pl_ok(ctx);
}

static void free_maze(maze *m) {
  context *const ctx = m->sink->ctx;
  RELEASE(ctx, m->holding);
  RELEASE(ctx, m->origins);
  RELEASE(ctx, m->ways);
  RELEASE(ctx, m->last_into);
}

static void mark_what_is_reached(const maze *m) {
  for (uint32_t v = 0; v < m->nodes && pl_ok(m->sink->ctx); v++)
    EMIT(m->sink, pl_not(m->origins.at[v]), pl_not(m->holding.at[v]), mark_of(m, v));
  for (size_t i = 0; i < m->ways.size && pl_ok(m->sink->ctx); i++) {
    const way w = m->ways.at[i];
    EMIT(m->sink, pl_not(mark_of(m, w.from)), pl_not(w.open), pl_not(m->holding.at[w.to]),
         mark_of(m, w.to));
  }
}

// If `condition` holds, the bits from `a` spell less than those from `b`.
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

// Each marked node but the origin has a marked parent of lower rank, so the parents lead there.
static void reach_what_is_marked(const maze *m) {
  sink *const s = m->sink;
  const unsigned width = pl_bit_width(m->nodes);
  const lit ranks = new_lits(s, (size_t)width * m->nodes);
  lit_array reasons = {0};
  for (uint32_t v = 0; v < m->nodes && pl_ok(s->ctx); v++) {
    EMIT(s, pl_not(mark_of(m, v)), m->holding.at[v]);
    reasons.size = 0;
    for (uint32_t i = m->last_into.at[v]; i && pl_ok(s->ctx); i = m->ways.at[i - 1].next) {
      const way w = m->ways.at[i - 1];
      const lit taken = pl_new_lit(s);
      PUSH(s->ctx, reasons, taken);
      EMIT(s, pl_not(taken), w.open);
      EMIT(s, pl_not(taken), mark_of(m, w.from));
      require_less(s, taken, pl_nth_digit(ranks, (size_t)width * w.from),
                   pl_nth_digit(ranks, (size_t)width * v), width);
    }
    if (APPEND(s->ctx, reasons, ((const lit[]){m->origins.at[v], pl_not(mark_of(m, v))}), 2))
      pl_emit(s, reasons.at, reasons.size);
  }
  RELEASE(s->ctx, reasons);
}

static void lower_spread(encoder *e, ref f) {
  const node n = *pl_node(e->sink.ctx, f);
  const bool backwards = pl_data(&n)[1];
  maze m;
  if (open_maze(&m, e, pl_child(&n, 0), !backwards, backwards)) {
    m.marks = pl_literal_of(e, pl_plain(f));
    m.origins.at[pl_data(&n)[0]] = LIT_TRUE;
    (pl_is_negation(f) ? mark_what_is_reached : reach_what_is_marked)(&m);
  }
  free_maze(&m);
}

// It takes the spread that more paths have.
static void lower_reaches(encoder *e, ref f, lit guard) {
  context *const ctx = e->sink.ctx;
  const node n = *pl_node(ctx, f);
  const uint32_t side = pl_uses(e, pl_child(&n, 1)) > pl_uses(e, pl_child(&n, 0));
  const ref spread = pl_child(&n, side);
  const size_t goal = (size_t)pl_data(pl_node(ctx, pl_child(&n, 1 - side)))[0];
  const size_t nodes = pl_topology_of(pl_node(ctx, pl_child(pl_node(ctx, spread), 0))).nodes;

  if (!pl_literal_of(e, spread)) pl_state_of(e, spread)->value = new_lits(&e->sink, nodes);
  const lit first_mark = pl_need(e, pl_negate_if(spread, pl_is_negation(f)));
  if (pl_ok(ctx)) EMIT(&e->sink, guard, pl_nth_digit(first_mark, goal));
}

// The origin is the first node that holds.
static void start_at_first(maze *m) {
  sink *const s = m->sink;
  lit none_yet = LIT_TRUE;
  for (uint32_t v = 0; v < m->nodes && pl_ok(s->ctx); v++) {
    m->origins.at[v] = none_yet;
    const lit holds = m->holding.at[v];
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

static void require_one_unmarked(const maze *m, lit guard) {
  lit_array misses = {0};
  for (uint32_t v = 0; v < m->nodes && pl_ok(m->sink->ctx); v++) {
    const lit missed = pl_new_lit(m->sink);
    PUSH(m->sink->ctx, misses, missed);
    EMIT(m->sink, pl_not(missed), m->holding.at[v]);
    EMIT(m->sink, pl_not(missed), pl_not(mark_of(m, v)));
  }
  if (PUSH(m->sink->ctx, misses, guard)) pl_emit(m->sink, misses.at, misses.size);
  RELEASE(m->sink->ctx, misses);
}

static void lower_connected(encoder *e, ref f, lit guard) {
  maze m;
  if (open_maze(&m, e, pl_child(pl_node(e->sink.ctx, f), 0), true, true)) {
    m.marks = new_lits(m.sink, m.nodes);
    start_at_first(&m);
    (pl_is_negation(f) ? mark_what_is_reached : reach_what_is_marked)(&m);
    if (pl_is_negation(f)) require_one_unmarked(&m, guard);
    for (uint32_t v = 0; !pl_is_negation(f) && v < m.nodes && pl_ok(e->sink.ctx); v++)
      EMIT(m.sink, guard, pl_not(m.holding.at[v]), mark_of(&m, v));
  }
  free_maze(&m);
}

void pl_lower_paths(encoder *e, ref f, lit guard) {
  const global_kind kind = pl_global_kind(pl_node(e->sink.ctx, f));
  assert(kind >= GLOBAL_CONNECTED && kind < GLOBAL_GRAPH);
  if (kind == GLOBAL_SPREAD)
    lower_spread(e, f);
  else
    (kind == GLOBAL_REACHES ? lower_reaches : lower_connected)(e, f, guard);
}
