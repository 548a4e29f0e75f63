// The constraint keeps a *witness*: a connected subgraph that differs little from the present one.
// It brings the witness up to date one node or edge at a time, wherever a short search shows that
// it stays connected. The violation is the number of nodes and edges on which the two still differ.
//
// So a graph that is connected only by a long detour can count as violated, which is safe. Once the
// short searches have cost as much as a whole one, the witness becomes the largest component.
#include "local/connectivity.h"

enum {
  // A search visits this many nodes, which in a grid are those within seven steps.
  LONGEST_DETOUR = 100,
  // With more differences than this, only those of the present move are tried again.
  MOST_RETRIED = 8,
};

typedef struct {
  uint32_t other, edge; // The edge is counted after the nodes, as in the operands.
} adjacent;

// A *part* is a node or an edge.
typedef struct {
  external external;
  declared_graph shape;
  const invariant_graph *graph;
  uint32_t *first_adjacent; // by node, with one more at the end
  adjacent *adjacents;
  uint8_t *witness;    // by part
  uint32_t true_nodes; // in the witness
  // These parts must be compared with the witness again. A move that is undone sends no notice, so
  // a part stays listed until the move in which it last changed has ended.
  uint32_t *listed, listed_count;
  uint64_t *changed_in; // By part, this is that move plus 1, or 0 if it is not listed.
  uint32_t *different, different_count; // These parts differed when they were last compared.
  uint32_t *place;                      // By part, this is its place among those, from 1.
  uint32_t *queue;
  uint64_t *seen_in, searches; // The first is by node.
  int64_t credit;              // The next whole search is due when this is negative.
} connectivity;

static void note_change(external *self, uint32_t part) {
  connectivity *const c = (connectivity *)self;
  if (!c->changed_in[part]) c->listed[c->listed_count++] = part;
  c->changed_in[part] = c->graph->moves + 1;
}

static bool is_passable(const connectivity *c, const adjacent *a) {
  return c->witness[a->edge] && c->witness[a->other];
}

// Continues a breadth-first search in the witness, which has queued `*size` nodes and expanded
// `*done`.
static bool reach(connectivity *c, uint32_t goal, uint32_t *done, uint32_t *size, uint32_t most) {
  if (!*size) c->seen_in[c->queue[(*size)++] = goal] = ++c->searches;
  for (; (goal == UINT32_MAX || c->seen_in[goal] != c->searches) && *done < MIN(*size, most);
       ++*done) {
    const uint32_t at = c->queue[*done];
    for (const adjacent *a = c->adjacents + c->first_adjacent[at];
         a < c->adjacents + c->first_adjacent[at + 1]; a++)
      if (is_passable(c, a) && c->seen_in[a->other] != c->searches)
        c->seen_in[c->queue[(*size)++] = a->other] = c->searches;
    c->credit -= 1 + c->first_adjacent[at + 1] - c->first_adjacent[at];
  }
  return goal != UINT32_MAX && c->seen_in[goal] == c->searches;
}

// The part has just been flipped in the witness.
static bool is_still_connected(connectivity *c, uint32_t part) {
  uint32_t done = 0, size = 0;
  if (part >= c->shape.nodes) {
    const uint32_t from = (uint32_t)c->shape.ends[2 * (size_t)(part - c->shape.nodes)],
                   to = (uint32_t)c->shape.ends[2 * (size_t)(part - c->shape.nodes) + 1];
    return c->witness[part] || !c->witness[from] || !c->witness[to] ||
           (reach(c, from, &done, &size, LONGEST_DETOUR) &&
            reach(c, to, &done, &size, LONGEST_DETOUR));
  }
  for (const adjacent *a = c->adjacents + c->first_adjacent[part];
       a < c->adjacents + c->first_adjacent[part + 1]; a++) {
    c->credit--;
    if (a->other == part || !is_passable(c, a)) continue;
    if (c->witness[part]) return true;
    if (!reach(c, a->other, &done, &size, LONGEST_DETOUR)) return false;
  }
  return !c->witness[part] || !c->true_nodes;
}

static bool follow(connectivity *c, uint32_t part) {
  c->witness[part] ^= 1U;
  if (!is_still_connected(c, part)) {
    c->witness[part] ^= 1U;
    return false;
  }
  if (part < c->shape.nodes) c->true_nodes += c->witness[part] ? 1 : UINT32_MAX;
  return true;
}

static bool differs(const connectivity *c, const expression *parts, uint32_t part) {
  return pl_expression_value(c->graph, parts[part]) != c->witness[part];
}

static void take_largest_component(connectivity *c, const expression *parts) {
  for (uint32_t i = 0; i < c->listed_count; i++) note_change(&c->external, c->listed[i]);
  for (uint32_t i = 0; i < c->different_count; i++) note_change(&c->external, c->different[i]);
  for (uint32_t part = 0; part < c->shape.parts.count; part++)
    c->witness[part] = (uint8_t)pl_expression_value(c->graph, parts[part]);
  const uint64_t first_search = c->searches + 1;
  uint64_t largest = 0;
  c->true_nodes = 0;
  for (uint32_t v = 0; v < c->shape.nodes; v++) {
    uint32_t done = 0, size = 0;
    if (!c->witness[v] || c->seen_in[v] >= first_search) continue;
    reach(c, v, &done, &size, 0);
    reach(c, UINT32_MAX, &done, &size, UINT32_MAX);
    if (size > c->true_nodes) largest = c->searches;
    c->true_nodes = MAX(c->true_nodes, size);
  }
  for (uint32_t v = 0; v < c->shape.nodes; v++) {
    if (!c->witness[v] || c->seen_in[v] == largest) continue;
    c->witness[v] = false;
    note_change(&c->external, v);
  }
}

static void set_different(connectivity *c, uint32_t part, bool is_different) {
  if (is_different && !c->place[part]) {
    c->different[c->different_count++] = part;
    c->place[part] = c->different_count;
  } else if (!is_different && c->place[part]) {
    const uint32_t last = c->different[--c->different_count];
    c->different[c->place[part] - 1] = last;
    c->place[last] = c->place[part];
    c->place[part] = 0;
  }
}

// Returns whether the witness has changed. If so, that part counts as changed in the present move.
static bool catch_up(connectivity *c, const expression *parts) {
  const uint64_t now = c->graph->moves + 1;
  bool has_followed = false;
  uint32_t kept = 0;
  for (uint32_t i = 0; i < c->listed_count; i++) {
    const uint32_t part = c->listed[i];
    if (differs(c, parts, part) && follow(c, part)) {
      has_followed = true;
      c->changed_in[part] = now;
    }
    set_different(c, part, differs(c, parts, part));
    if (c->changed_in[part] == now)
      c->listed[kept++] = part;
    else
      c->changed_in[part] = 0;
  }
  c->credit -= 2 * (int64_t)c->listed_count;
  c->listed_count = kept;
  return has_followed;
}

static int64_t evaluate(external *self, invariant_graph *g, uint32_t index) {
  connectivity *const c = (connectivity *)self;
  const expression *const parts = pl_operands_of(g, index);
  const int64_t before = c->credit, whole = 4 * (int64_t)c->shape.parts.count;
  const bool has_witness = c->searches != 0;
  for (unsigned passes = 0;
       has_witness && passes < MOST_RETRIED && catch_up(c, parts) && c->different_count; passes++)
    for (uint32_t i = 0; c->different_count <= MOST_RETRIED && i < c->different_count; i++)
      note_change(self, c->different[i]);
  g->steps += (uint64_t)(before - c->credit) / 2;
  if (has_witness && (!c->different_count || c->credit >= 0)) return c->different_count;

  take_largest_component(c, parts);
  catch_up(c, parts);
  c->searches++;
  c->credit = whole;
  g->steps += (uint64_t)whole;
  return c->different_count;
}

static uint32_t blame(const external *self, uint64_t *random) {
  const connectivity *const c = (const connectivity *)self;
  return c->different_count ? c->different[pl_random_below(random, c->different_count)] : 0;
}

static void list_adjacents(connectivity *c) {
  const uint32_t nodes = c->shape.nodes, ends = 2 * (c->shape.parts.count - nodes);
  for (uint32_t i = 0; i < ends; i++) c->first_adjacent[c->shape.ends[i]]++;
  for (uint32_t v = 0; v < nodes; v++) c->first_adjacent[v + 1] += c->first_adjacent[v];
  for (uint32_t i = 0; i < ends && pl_tick(c->graph->ctx, 1); i++)
    c->adjacents[--c->first_adjacent[c->shape.ends[i]]] =
        (adjacent){(uint32_t)c->shape.ends[i ^ 1U], nodes + i / 2};
}

uint32_t pl_require_connected(compiler *from, declared_graph given) {
  context *const ctx = from->ctx;
  graph_builder *const b = &from->builder;
  pool *const owned = &b->graph->owned;
  const size_t count = given.parts.count;
  connectivity *const c = TAKE(ctx, *owned, connectivity, 1);
  if (!c) return 0;
  *c = (connectivity){{evaluate, note_change, blame, true}, given, b->graph, .credit = -1};
  c->first_adjacent = TAKE(ctx, *owned, uint32_t, (size_t)given.nodes + 1);
  c->adjacents = TAKE(ctx, *owned, adjacent, 2 * (count - given.nodes) + 1);
  c->witness = TAKE(ctx, *owned, uint8_t, count);
  c->listed = TAKE(ctx, *owned, uint32_t, count);
  c->changed_in = TAKE(ctx, *owned, uint64_t, count);
  c->different = TAKE(ctx, *owned, uint32_t, count);
  c->place = TAKE(ctx, *owned, uint32_t, count);
  c->queue = TAKE(ctx, *owned, uint32_t, given.nodes);
  c->seen_in = TAKE(ctx, *owned, uint64_t, given.nodes);
  expression *const parts = NEW(ctx, expression, count);
  if (!parts) return 0;
  list_adjacents(c);
  for (size_t i = 0; i < count && pl_is_building(b) && pl_tick(ctx, 2); i++)
    parts[i] = pl_compile_integer(from, from->structure->items.at[given.parts.first + i]);
  const uint32_t index = pl_add_external(b, &c->external, parts, count);
  pl_require_range(b, pl_sum_of(b, pl_expression_of(index)), -LARGEST_LOCAL_VALUE, 0);
  pl_free(ctx, parts);
  return index;
}
