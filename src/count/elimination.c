// The min-fill heuristic eliminates the vertex whose neighbours lack the fewest edges among them.
#include "count/elimination.h"

#include "base/heap.h"
#include "base/numbers.h"

enum {
  // A longer constraint would add more edges than all else in a usual problem.
  LONGEST_CLIQUE = 24,
  // With more neighbours the fill costs too much to compute, so all their edges count as missing.
  MOST_EXAMINED = 64,
  // Elimination may add FILL_PER_EDGE edges for each original one, plus LEAST_FILL, and may take
  // about a second. By then the rest of the graph is so dense that its order hardly matters.
  FILL_PER_EDGE = 2,
  LEAST_FILL = 500000,
  MOST_WORK = 100000000,
};

typedef struct {
  context *ctx;
  decomposition *d;
  weight_array edges; // a hash set of pairs
  size_t edge_count;
  uint32_t *degree; // the neighbour lists may still include eliminated vertices
  uint64_t *score;
  index_array heap;
  uint32_t *heap_places;
  index_array members;
} eliminator;

static uint64_t *slot_of(const eliminator *x, uint64_t pair) {
  size_t slot = pl_spread(pair * 0x9e3779b97f4a7c15U) & (x->edges.size - 1);
  while (x->edges.at[slot] && x->edges.at[slot] != pair) slot = (slot + 1) & (x->edges.size - 1);
  return &x->edges.at[slot];
}

static uint64_t pair_of(uint32_t u, uint32_t v) { return (uint64_t)MIN(u, v) << 32 | MAX(u, v); }

static bool make_room(eliminator *x) {
  enum { FIRST_SLOTS = 256 };
  if (2 * x->edge_count < x->edges.size) return true;
  weight_array old = x->edges;
  x->edges = (weight_array){0};
  if (APPEND_WITHIN(x->ctx, x->edges, NULL, MAX(2 * old.size, (size_t)FIRST_SLOTS)))
    for (size_t i = 0; i < old.size && pl_tick(x->ctx, 1); i++)
      if (old.at[i]) *slot_of(x, old.at[i]) = old.at[i];
  RELEASE(x->ctx, old);
  return pl_ok(x->ctx);
}

static void join(eliminator *x, uint32_t u, uint32_t v) {
  if (u == v || !pl_tick(x->ctx, 2) || !make_room(x)) return;
  uint64_t *const slot = slot_of(x, pair_of(u, v));
  if (*slot) return;
  *slot = pair_of(u, v);
  x->edge_count++;
  x->degree[u] += PUSH(x->ctx, x->d->neighbours[u], v);
  x->degree[v] += PUSH(x->ctx, x->d->neighbours[v], u);
}

static void join_all(eliminator *x, const index_array *members) {
  for (size_t i = 0; i < members->size && pl_ok(x->ctx); i++)
    for (size_t k = 0; k < i; k++) join(x, members->at[i], members->at[k]);
}

static void join_constraint(eliminator *x, uint32_t own_vertex) {
  if (x->members.size <= LONGEST_CLIQUE) join_all(x, &x->members);
  for (size_t i = 0; x->members.size > LONGEST_CLIQUE && i < x->members.size; i++)
    join(x, own_vertex, x->members.at[i]);
  x->members.size = 0;
}

static void build_graph(eliminator *x, const assignment *a) {
  const pb_formula *const given = a->formula;
  uint32_t vertex = given->variables;
  for (lit l = 2; pl_variable(l) <= given->variables && pl_tick(x->ctx, 1); l++)
    for (const lit *other = pl_run_start(&a->binaries, l); other < pl_run_end(&a->binaries, l);
         other++)
      if (l < *other && pl_is_unset(a, l) && pl_is_unset(a, *other))
        join(x, pl_variable(l), pl_variable(*other));

  for (uint32_t number = 0; number < a->clause_starts.size && pl_tick(x->ctx, 3); number++) {
    const lit *l = pl_numbered_clause(a, number);
    for (; *l && !a->is_true[*l]; l++)
      if (pl_is_unset(a, *l)) PUSH(x->ctx, x->members, pl_variable(*l));
    if (*l) x->members.size = 0;
    join_constraint(x, ++vertex);
  }

  for (size_t index = 0; index < given->rows.size && pl_tick(x->ctx, 3); index++) {
    const row_term *const terms = given->terms.at + given->rows.at[index].first;
    for (size_t i = 0; i < given->rows.at[index].size; i++)
      if (pl_is_unset(a, terms[i].literal)) PUSH(x->ctx, x->members, pl_variable(terms[i].literal));
    join_constraint(x, ++vertex);
  }
}

static bool precedes(const void *keys, uint32_t a, uint32_t b) {
  const uint64_t *const score = keys;
  return score[a] != score[b] ? score[a] < score[b] : a < b;
}

static inline heap candidates(eliminator *x) {
  return (heap){&x->heap, precedes, x->score, x->heap_places};
}

static index_array *present_neighbours(const eliminator *x, uint32_t v) {
  index_array *const list = &x->d->neighbours[v];
  size_t kept = 0;
  for (size_t i = 0; i < list->size; i++)
    if (!x->d->position[list->at[i]]) list->at[kept++] = list->at[i];
  list->size = kept;
  return list;
}

// The degree breaks ties.
static void rate(eliminator *x, uint32_t v) {
  enum { DEGREE_BITS = 20 };
  const uint64_t degree = MIN(x->degree[v], (1U << DEGREE_BITS) - 1);
  uint64_t fill = degree * (degree - 1) / 2;
  const index_array *const list = degree <= MOST_EXAMINED ? present_neighbours(x, v) : NULL;
  pl_tick_within(x->ctx, list ? 5 + fill : 5);
  for (size_t i = 0; list && i < list->size; i++)
    for (size_t k = 0; k < i; k++) fill -= *slot_of(x, pair_of(list->at[i], list->at[k])) != 0;
  x->score[v] = fill << DEGREE_BITS | degree;
  if (x->heap_places[v]) {
    assert(x->heap.at);
    pl_heap_sift_up(candidates(x), x->heap_places[v] - 1, v);
    pl_heap_sift_down(candidates(x), x->heap_places[v] - 1, v);
  } else {
    pl_heap_push(x->ctx, candidates(x), v);
  }
}

static void eliminate_all(eliminator *x) {
  decomposition *const d = x->d;
  const size_t most_edges = (1 + FILL_PER_EDGE) * x->edge_count + LEAST_FILL;
  const uint64_t end = pl_work_done(x->ctx) + MOST_WORK;
  for (uint32_t v = 1; v < d->vertices && pl_tick(x->ctx, 1); v++)
    if (x->degree[v]) rate(x, v);

  while (x->heap.size && pl_tick(x->ctx, 5)) {
    const uint32_t v = pl_heap_pop(candidates(x));
    if (!PUSH(x->ctx, d->order, v)) return;
    d->position[v] = (uint32_t)d->order.size;
    const index_array *const bag = present_neighbours(x, v);
    const bool is_affordable =
        x->edge_count + bag->size * bag->size / 2 < most_edges && pl_work_done(x->ctx) < end;
    if (is_affordable) join_all(x, bag);
    for (size_t i = 0; i < bag->size; i++) x->degree[bag->at[i]]--;
    for (size_t i = 0; is_affordable && i < bag->size && pl_tick(x->ctx, 1); i++)
      rate(x, bag->at[i]);
  }
}

static void find_parents(decomposition *d) {
  for (size_t i = 0; i < d->order.size; i++) {
    const uint32_t v = d->order.at[i];
    for (size_t k = 0; k < d->neighbours[v].size; k++) {
      const uint32_t u = d->neighbours[v].at[k];
      if (!d->parent[v] || d->position[u] < d->position[d->parent[v]]) d->parent[v] = u;
    }
  }
}

void pl_decompose(const assignment *a, decomposition *d) {
  context *const ctx = a->ctx;
  const size_t vertices = 1 + a->formula->variables + a->clause_starts.size + a->formula->rows.size;
  *d = (decomposition){.vertices = (uint32_t)vertices};
  d->neighbours = NEW(ctx, index_array, vertices);
  d->parent = NEW(ctx, uint32_t, vertices);
  d->position = NEW(ctx, uint32_t, vertices);
  eliminator x = {ctx, d};
  x.degree = NEW(ctx, uint32_t, vertices);
  x.heap_places = NEW(ctx, uint32_t, vertices);
  x.score = NEW(ctx, uint64_t, vertices);
  if (pl_ok(ctx)) build_graph(&x, a);
  if (pl_ok(ctx)) eliminate_all(&x);
  if (pl_ok(ctx)) find_parents(d);

  RELEASE(ctx, x.edges, x.heap, x.members);
  pl_free(ctx, x.degree);
  pl_free(ctx, x.score);
  pl_free(ctx, x.heap_places);
}

void pl_decomposition_free(context *ctx, decomposition *d) {
  for (uint32_t v = 0; d->neighbours && v < d->vertices; v++) RELEASE(ctx, d->neighbours[v]);
  RELEASE(ctx, d->order);
  pl_free(ctx, d->neighbours);
  pl_free(ctx, d->parent);
  pl_free(ctx, d->position);
}
