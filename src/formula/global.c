#include "formula/global.h"

#include "base/sort.h"

// A constraint that is being put together. Zeroed, it is empty.
typedef struct {
  ref_array atoms;
  weight_array words;
  ref_array conditions; // that must hold beside the node
} draft;

static void add_operand(context *ctx, draft *d, integer a) {
  EXTEND(ctx, d->words, WORD_OPERANDS);
  PUSH(ctx, d->atoms, a.atom);
  PUSH(ctx, d->words, (uint64_t)a.low);
  pl_spend(ctx, 1);
}

static void require(context *ctx, draft *d, ref f) {
  if (!pl_is_true(f)) PUSH(ctx, d->conditions, f);
}

static void add_operands(context *ctx, draft *d, const integer *items, size_t count) {
  for (size_t i = 0; i < count && pl_ok(ctx); i++) {
    add_operand(ctx, d, items[i]);
    require(ctx, d, pl_negate(items[i].undefined));
  }
}

// After the last operand.
static void add_data(context *ctx, draft *d, const void *data, size_t words) {
  EXTEND(ctx, d->words, WORD_OPERANDS);
  APPEND(ctx, d->words, data, words);
}

// Gives the conditions alone, and frees the draft.
static ref only_conditions(context *ctx, draft *d) {
  const ref all = pl_all(ctx, d->conditions.at, d->conditions.size);
  RELEASE(ctx, d->atoms);
  RELEASE(ctx, d->words);
  RELEASE(ctx, d->conditions);
  return all;
}

static ref finish(context *ctx, draft *d, global_kind kind) {
  if (EXTEND(ctx, d->words, WORD_OPERANDS) && pl_ok(ctx)) {
    d->words.at[WORD_GLOBAL_KIND] = kind;
    d->words.at[WORD_DATA_COUNT] = d->words.size - WORD_OPERANDS - d->atoms.size;
    require(ctx, d,
            pl_intern_list(ctx, NODE_GLOBAL, d->atoms.at, d->atoms.size, d->words.at,
                           d->words.size * sizeof *d->words.at));
  }
  return only_conditions(ctx, d);
}

const char *pl_global_name(global_kind kind) {
  static const char *const names[] = {"no_overlap", "cumulative", "no_overlap_2d", "circuit",
                                      "inverse",    "regular",    "connected",     "reaches",
                                      "spread",     "graph"};
  return names[kind];
}

static ref at_least(context *ctx, integer a, int64_t least) {
  return pl_atom_at_least(ctx, a.atom, (wide)least - a.low);
}

// Gives the most that the task can demand.
static wide add_task(context *ctx, draft *d, global_kind kind, const given_task *given) {
  const size_t extents = kind == GLOBAL_NO_OVERLAP_2D ? 2 : 1;
  const integer demand = kind == GLOBAL_CUMULATIVE ? given->demand : pl_integer_constant(1);
  ref is_valid = at_least(ctx, demand, 0);
  ref counts = pl_high(ctx, demand) > 0 ? given->present : REF_FALSE;
  require(ctx, d, pl_negate(demand.undefined));
  for (size_t k = 0; k < extents; k++) {
    is_valid = pl_and(ctx, is_valid, at_least(ctx, given->duration[k], 0));
    counts = pl_and(ctx, counts, at_least(ctx, given->duration[k], 1));
    require(ctx, d, pl_negate(given->start[k].undefined));
    require(ctx, d, pl_negate(given->duration[k].undefined));
  }
  require(ctx, d, pl_implies(ctx, given->present, is_valid));
  if (pl_is_false(counts)) return 0;

  add_operand(ctx, d, pl_integer_of(pl_and(ctx, counts, at_least(ctx, demand, 0))));
  for (size_t k = 0; k < extents; k++) {
    add_operand(ctx, d, given->start[k]);
    add_operand(ctx, d, given->duration[k]);
    add_operand(ctx, d, pl_integer_add(ctx, given->start[k], given->duration[k], 1));
  }
  if (kind == GLOBAL_CUMULATIVE) add_operand(ctx, d, demand);
  return (wide)pl_high(ctx, demand) - MIN(demand.low, 0);
}

ref pl_schedule_tasks(context *ctx, global_kind kind, const given_task *tasks, size_t count,
                      integer capacity) {
  draft d = {0};
  wide most = 0;
  for (size_t i = 0; i < count && pl_ok(ctx); i++) most += add_task(ctx, &d, kind, &tasks[i]);
  if (kind != GLOBAL_CUMULATIVE) return most > 1 ? finish(ctx, &d, kind) : only_conditions(ctx, &d);

  if (!pl_fits(most)) pl_fail_range(ctx);
  add_operands(ctx, &d, &capacity, 1);
  require(ctx, &d, at_least(ctx, capacity, 0));
  return most > MAX(capacity.low, 0) ? finish(ctx, &d, kind) : only_conditions(ctx, &d);
}

// One node alone follows itself, as a skipped one does.
ref pl_circuit(context *ctx, const integer *next, size_t count, bool partial) {
  if (!count) return REF_TRUE;
  draft d = {0};
  add_operands(ctx, &d, next, count);
  add_data(ctx, &d, &(int64_t){partial || count == 1}, 1);
  return finish(ctx, &d, GLOBAL_CIRCUIT);
}

ref pl_inverse(context *ctx, const integer *f, const integer *g, size_t count) {
  if (!count) return REF_TRUE;
  draft d = {0};
  add_operands(ctx, &d, f, count);
  add_operands(ctx, &d, g, count);
  return finish(ctx, &d, GLOBAL_INVERSE);
}

enum { MOVE_WORDS = sizeof(move) / sizeof(int64_t), EDGE_WORDS = 2 };

ref pl_regular(context *ctx, const integer *items, size_t count, automaton rules) {
  if (!count) return pl_truth(rules.accepts[0]);
  draft d = {0};
  add_operands(ctx, &d, items, count);
  add_data(ctx, &d, &(int64_t){(int64_t)rules.states}, 1);
  add_data(ctx, &d, rules.accepts, rules.states);

  keyed_array order = {0};
  for (size_t i = 0; i < rules.move_count && pl_spend(ctx, 5); i++)
    PUSH(ctx, order, (keyed){(uint64_t)(rules.moves[i].from << 32 | rules.moves[i].to), i});
  pl_sort(ctx, order.at, order.size);
  for (size_t i = 0; i < order.size; i++)
    add_data(ctx, &d, &rules.moves[order.at[i].value], MOVE_WORDS);
  RELEASE(ctx, order);
  return finish(ctx, &d, GLOBAL_REGULAR);
}

automaton pl_automaton_of(const node *regular) {
  const int64_t *const data = pl_data(regular);
  const size_t states = (size_t)data[0];
  return (automaton){states, (size_t)(pl_words(regular)[WORD_DATA_COUNT] - 1 - states) / MOVE_WORDS,
                     data + 1, (const move *)(data + 1 + states)};
}

ref pl_graph(context *ctx, topology shape, const ref *holding) {
  draft d = {0};
  for (size_t i = 0; i < shape.nodes + shape.edges && pl_ok(ctx); i++)
    add_operand(ctx, &d, pl_integer_of(holding[i]));
  add_data(ctx, &d, (const int64_t[]){(int64_t)shape.nodes, shape.is_directed}, 2);
  add_data(ctx, &d, shape.ends, EDGE_WORDS * shape.edges);
  return finish(ctx, &d, GLOBAL_GRAPH);
}

topology pl_topology_of(const node *graph_node) {
  assert(pl_global_kind(graph_node) == GLOBAL_GRAPH);
  const int64_t *const data = pl_data(graph_node);
  const size_t nodes = (size_t)data[0];
  return (topology){nodes, graph_node->length - nodes, data[1], (const edge_ends *)(data + 2)};
}

ref pl_connected(context *ctx, ref graph_node) {
  if (pl_topology_of(pl_node(ctx, graph_node)).nodes < 2) return REF_TRUE;
  draft d = {0};
  add_operand(ctx, &d, pl_integer_of(graph_node));
  return finish(ctx, &d, GLOBAL_CONNECTED);
}

static integer spread(context *ctx, ref graph_node, size_t origin, bool backwards) {
  draft d = {0};
  add_operand(ctx, &d, pl_integer_of(graph_node));
  add_data(ctx, &d, (const int64_t[]){(int64_t)origin, backwards}, 2);
  return pl_integer_of(finish(ctx, &d, GLOBAL_SPREAD));
}

// Paths that share an end share its spread, whichever end that is.
ref pl_reaches(context *ctx, ref graph_node, size_t from, size_t to) {
  const node *const n = pl_node(ctx, graph_node);
  const bool is_directed = pl_topology_of(n).is_directed;
  if (from == to) return pl_flag(pl_operand(n, (uint32_t)from));

  draft d = {0};
  add_operand(ctx, &d, spread(ctx, graph_node, is_directed ? from : MIN(from, to), false));
  add_operand(ctx, &d, spread(ctx, graph_node, is_directed ? to : MAX(from, to), is_directed));
  return finish(ctx, &d, GLOBAL_REACHES);
}
