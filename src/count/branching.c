// Variables are ranked along a tree decomposition, depth first from each tree's centroid, so that
// the problem splits early and its components recur (Korhonen and Järvisalo, 2021).
//
// Finding a component takes linear time, so a long chain would take quadratic time. A large subtree
// is therefore cut at its own centroid, if the bag there is narrow enough.
#include "count/branching.h"

#include "base/sort.h"
#include "count/elimination.h"

// A cut multiplies a subtree's states by up to 2^width. The subtree must be this many times larger.
enum { CUT_PAYS_FROM = 16 };

// A vertex, with the subtree that lies beyond it.
typedef struct {
  uint32_t vertex;
  uint32_t cut_below; // look for its centroid only if it is smaller than this
} subtree;

typedef struct {
  context *ctx;
  const decomposition *d;
  index_array *ranked;
  const assignment *assignment;
  uint32_t *first_child, *next_sibling;
  uint32_t *above, *size; // parent and subtree size in the latest traversal
  uint8_t *is_done;       // its bag has been ranked
  uint8_t *is_ranked;
  ARRAY(subtree) subtrees;
  index_array walk;
  keyed_array sorted;
} ranker;

// Iterates over a vertex's neighbours in the tree: the parent, then the children, then 0.
static uint32_t next_around(const ranker *r, uint32_t v, uint32_t after) {
  if (!after && r->d->parent[v]) return r->d->parent[v];
  return !after || after == r->d->parent[v] ? r->first_child[v] : r->next_sibling[after];
}

static void measure(ranker *r, uint32_t root) {
  r->walk.size = 0;
  r->above[root] = 0;
  PUSH(r->ctx, r->walk, root);
  for (size_t i = 0; i < r->walk.size && pl_tick(r->ctx, 3); i++) {
    const uint32_t v = r->walk.at[i];
    r->size[v] = 1;
    for (uint32_t u = next_around(r, v, 0); u; u = next_around(r, v, u))
      if (u != r->above[v] && !r->is_done[u] && PUSH(r->ctx, r->walk, u)) r->above[u] = v;
  }
  for (size_t i = r->walk.size; i-- > 1;)
    r->size[r->above[r->walk.at[i]]] += r->size[r->walk.at[i]];
}

// After `measure`: returns the vertex with at most half of the subtree on any side.
static uint32_t find_centroid(const ranker *r) {
  size_t i = r->walk.size - 1;
  while (2 * (size_t)r->size[r->walk.at[i]] <= r->walk.size) i--;
  return r->walk.at[i];
}

static uint64_t uses_of(const assignment *a, uint32_t v) {
  const lit yes = pl_positive(v), no = pl_not(yes);
  return (uint64_t)(pl_run_end(&a->occurrences, no) - pl_run_start(&a->occurrences, yes)) +
         (uint64_t)(pl_run_end(&a->binaries, no) - pl_run_start(&a->binaries, yes));
}

// Within a bag, the variables with the most occurrences go first.
static void rank_bag(ranker *r, uint32_t v) {
  const index_array *const others = &r->d->neighbours[v];
  r->sorted.size = 0;
  for (size_t i = 0; i <= others->size; i++) {
    const uint32_t u = i < others->size ? others->at[i] : v;
    if (u <= r->assignment->formula->variables && !r->is_ranked[u])
      PUSH(r->ctx, r->sorted, (keyed){~uses_of(r->assignment, u), u});
    r->is_ranked[u] = true;
  }
  pl_sort_within(r->ctx, r->sorted.at, r->sorted.size);
  for (size_t i = 0; i < r->sorted.size; i++)
    PUSH(r->ctx, *r->ranked, (uint32_t)r->sorted.at[i].value);
  pl_tick_within(r->ctx, others->size);
}

static bool cut_pays(const ranker *r, uint32_t centroid) {
  const size_t width = r->d->neighbours[centroid].size + 1;
  return width < 32 && r->walk.size >> width >= CUT_PAYS_FROM;
}

static void take(ranker *r, subtree p, bool is_whole_tree) {
  if (is_whole_tree || (r->size[p.vertex] < p.cut_below && r->size[p.vertex] > CUT_PAYS_FROM)) {
    measure(r, p.vertex);
    if (!pl_ok(r->ctx)) return;
    const uint32_t centroid = find_centroid(r);
    p.cut_below = (uint32_t)r->walk.size / 2 + 1;
    if (is_whole_tree || cut_pays(r, centroid)) measure(r, p.vertex = centroid);
  }

  rank_bag(r, p.vertex);
  r->is_done[p.vertex] = true;
  r->sorted.size = 0;
  for (uint32_t u = next_around(r, p.vertex, 0); u; u = next_around(r, p.vertex, u))
    if (!r->is_done[u]) PUSH(r->ctx, r->sorted, (keyed){~r->size[u], u});
  pl_sort_within(r->ctx, r->sorted.at, r->sorted.size); // The smallest is popped first.
  for (size_t i = 0; i < r->sorted.size; i++)
    PUSH(r->ctx, r->subtrees, (subtree){(uint32_t)r->sorted.at[i].value, p.cut_below});
}

static void rank_trees(ranker *r) {
  const decomposition *const d = r->d;
  for (size_t i = 0; i < d->order.size; i++) {
    const uint32_t v = d->order.at[i];
    r->next_sibling[v] = r->first_child[d->parent[v]];
    r->first_child[d->parent[v]] = v;
  }
  for (uint32_t root = r->first_child[0]; root && pl_ok(r->ctx); root = r->next_sibling[root]) {
    take(r, (subtree){root}, true);
    while (r->subtrees.size && pl_tick(r->ctx, 5)) take(r, POP(r->subtrees), false);
  }
}

static void rank_by_tree(const assignment *a, index_array *ranked) {
  context *const ctx = a->ctx;
  decomposition d;
  pool owned = {0};
  pl_decompose(a, &d);
  ranker r = {ctx, &d, ranked, a};
  r.first_child = TAKE(ctx, owned, uint32_t, d.vertices);
  r.next_sibling = TAKE(ctx, owned, uint32_t, d.vertices);
  r.above = TAKE(ctx, owned, uint32_t, d.vertices);
  r.size = TAKE(ctx, owned, uint32_t, d.vertices);
  r.is_done = TAKE(ctx, owned, uint8_t, d.vertices);
  r.is_ranked = TAKE(ctx, owned, uint8_t, d.vertices);
  if (pl_ok(ctx)) rank_trees(&r);
  for (uint32_t v = 1; v <= a->formula->variables && pl_ok(ctx); v++)
    if (!r.is_ranked[v] && pl_is_unset(a, pl_positive(v))) PUSH(ctx, *ranked, v);

  RELEASE(ctx, r.subtrees, r.walk, r.sorted);
  pl_pool_free(ctx, &owned);
  pl_decomposition_free(ctx, &d);
}

void pl_rank_for(const assignment *a, heuristic how, index_array *ranked) {
  if (how != BRANCH_OLDEST) {
    rank_by_tree(a, ranked);
    return;
  }
  for (uint32_t v = 1; v <= a->formula->variables && pl_tick(a->ctx, 1); v++)
    if (pl_is_unset(a, pl_positive(v))) PUSH(a->ctx, *ranked, v);
}

// Returns a heavier unassigned term of a row that has `l`, or else `l`. Deciding heavy terms first
// leaves the row few possible remainders, so more components hit the cache.
static lit heavier_beside(const assignment *a, lit l) {
  const row_term *const terms = a->formula->terms.at;
  for (const uint32_t *i = pl_run_start(&a->terms, l); i < pl_run_end(&a->terms, pl_not(l)); i++) {
    const pb_row given = a->formula->rows.at[a->row_of[*i]];
    const row_term *best = &terms[*i];
    for (const row_term *t = terms + given.first; t < terms + given.first + given.size; t++)
      if (t->weight > best->weight && pl_is_unset(a, t->literal) &&
          pl_is_counted(a, t->literal) == pl_is_counted(a, l))
        best = t;
    pl_tick_within(a->ctx, given.size / 8);
    if (best != &terms[*i] && pl_row_need(a, a->row_of[*i]))
      return pl_positive(pl_variable(best->literal));
  }
  return l;
}

// Adds `each` to a variable's activity for every long clause of the component that it is in.
static void score_clauses(const component_stack *parts, int each) {
  const assignment *const a = parts->assignment;
  size_t work = 0;
  for (size_t i = 0;
       i < parts->constraints.size && parts->constraints.at[i] < a->clause_starts.size; i++)
    for (const lit *l = pl_numbered_clause(a, parts->constraints.at[i]); *l; l++, work++)
      a->activity[pl_variable(*l)] += (uint32_t)each;
  pl_tick_within(a->ctx, work / 4);
}

static size_t vsads_score(const assignment *a, lit l) {
  const lit *other = pl_run_start(&a->binaries, l), *const end =
                                                        pl_run_end(&a->binaries, pl_not(l));
  size_t open = 0;
  pl_tick_within(a->ctx, 1 + (size_t)(end - other) / 8);
  for (; other < end; other++) open += pl_is_unset(a, *other);
  return open + a->activity[pl_variable(l)];
}

static lit first_or_best(const component_stack *parts, bool by_score) {
  const assignment *const a = parts->assignment;
  lit decision = LIT_FALSE;
  size_t best = 0;
  for (size_t i = 0; i < parts->ranks.size; i++) {
    const lit l = pl_positive(parts->ranked.at[parts->ranks.at[i]]);
    if (decision && pl_is_counted(a, l) < pl_is_counted(a, decision)) continue;
    const size_t score = by_score ? vsads_score(a, l) : 0;
    if (decision && pl_is_counted(a, l) == pl_is_counted(a, decision) && score <= best) continue;
    decision = l;
    best = score;
    if (!by_score && pl_is_counted(a, l)) break;
  }
  return decision;
}

lit pl_choose_variable(const component_stack *parts, heuristic how) {
  enum { MOST_HOPS = 4 }; // rows can disagree on which term is heavier
  if (how == BRANCH_VSADS) score_clauses(parts, 1);
  lit decision = first_or_best(parts, how == BRANCH_VSADS);
  if (how == BRANCH_VSADS) score_clauses(parts, -1);

  lit last = LIT_FALSE;
  for (unsigned hops = 0; decision != last && hops < MOST_HOPS; hops++) {
    last = decision;
    decision = heavier_beside(parts->assignment, last);
  }
  return decision;
}
