// The linear relaxation of a circuit: subtour elimination cuts say that some edge leaves each
// proper subset of the tour (Dantzig, Fulkerson and Johnson, 1954). The violated subsets are the
// components of the LP solution, or else are found as minimum cuts (Stoer and Wagner, 1997).
#include "base/union_find.h"
#include "constraints/circuit/circuit.h"
#include "constraints/circuit/separator.h"

// The minimum cut search is cubic in the nodes that remain once each path of integral edges is
// contracted. With this many it takes some hundredths of a second.
enum { MOST_GROUPS = 300 };
static const double noise = 1e-6;

typedef struct {
  separator cuts;
  uint32_t *parents; // by node: a union-find of the groups of nodes
} grouping;

// Unites the ends of each edge whose value is at least `least`, and returns the number of groups.
static size_t group_by(const grouping *s, double least) {
  size_t groups = s->cuts.nodes;
  for (uint32_t v = 0; v < s->cuts.nodes; v++) s->parents[v] = v;
  for (size_t i = 0; i < s->cuts.edges.size; i++) {
    if (s->cuts.edges.at[i].value < least) continue;
    const uint32_t a = pl_find_root(s->parents, s->cuts.edges.at[i].from);
    const uint32_t b = pl_find_root(s->parents, s->cuts.edges.at[i].to);
    groups -= a != b;
    s->parents[a] = b;
  }
  return groups;
}

// A set has fewer edges inside than nodes, unless a chosen node inside or outside it is left out.
// The smaller of the set and its complement gives the shorter row.
static void add_cut(grouping *s, uint32_t group) {
  uint32_t size[2] = {0}, likeliest[2] = {0};
  for (uint32_t v = 0; v < s->cuts.nodes; v++) {
    const bool side = pl_find_root(s->parents, v) == group;
    if (!size[side]++ || s->cuts.skipped[v] < s->cuts.skipped[likeliest[side]]) likeliest[side] = v;
  }
  if (!size[0] ||
      s->cuts.skipped[likeliest[0]] + s->cuts.skipped[likeliest[1]] > 1 - LEAST_CUT_VIOLATION)
    return;

  const bool inner = size[1] <= size[0];
  for (lp_edge *e = s->cuts.edges.at; e < s->cuts.edges.at + s->cuts.edges.size; e++) {
    const bool side = pl_find_root(s->parents, e->from) == group;
    const bool is_inside = side == inner && (pl_find_root(s->parents, e->to) == group) == inner;
    e->weight = (int8_t)((e->from == e->to && e->from == likeliest[side]) - is_inside);
  }
  pl_add_edge_cut(&s->cuts, 1 - (int64_t)size[inner]);
}

// The weights between groups, which are merged two at a time.
typedef struct {
  size_t count, stride;
  uint32_t *roots;
  double *weights, *connectivity; // `connectivity` is each group's weight to those already ordered.
} contraction;

// One phase of Stoer-Wagner: orders the groups by maximum adjacency. The cut around the last is
// then a minimum cut between the last two. Returns its weight.
static double order_groups(const contraction *c, size_t *last, size_t *before) {
  double weight = 0;
  for (size_t i = 0; i < c->count; i++) c->connectivity[i] = 0;
  for (size_t step = 0, next = 0; step < c->count; step++) {
    *before = *last;
    *last = next;
    weight = c->connectivity[next];
    c->connectivity[next] = -1;
    for (size_t i = 0; i < c->count; i++) {
      if (c->connectivity[i] < 0) continue;
      c->connectivity[i] += c->weights[*last * c->stride + i];
      if (next == *last || c->connectivity[i] > c->connectivity[next]) next = i;
    }
  }
  return weight;
}

// The highest group takes the place of the one that is gone.
static void merge(const grouping *s, contraction *c, size_t gone, size_t kept) {
  const size_t moved = --c->count, n = c->stride;
  s->parents[c->roots[gone]] = c->roots[kept];
  for (size_t i = 0; i <= moved; i++)
    c->weights[i * n + kept] = c->weights[kept * n + i] += c->weights[gone * n + i];
  for (size_t i = 0; i <= moved; i++)
    c->weights[i * n + gone] = c->weights[gone * n + i] = c->weights[moved * n + i];
  c->roots[gone] = c->roots[moved];
}

static void find_minimum_cuts(grouping *s, size_t groups) {
  context *const ctx = s->cuts.lp->ctx;
  contraction c = {0, groups, TAKE(ctx, s->cuts.memory, uint32_t, groups),
                   TAKE(ctx, s->cuts.memory, double, groups *groups),
                   TAKE(ctx, s->cuts.memory, double, groups)};
  size_t *const place = TAKE(ctx, s->cuts.memory, size_t, s->cuts.nodes);
  if (!pl_ok(ctx)) return;
  for (uint32_t v = 0; v < s->cuts.nodes; v++)
    if (s->parents[v] == v) c.roots[place[v] = c.count++] = v;
  for (size_t i = 0; i < s->cuts.edges.size; i++) {
    const size_t a = place[pl_find_root(s->parents, s->cuts.edges.at[i].from)];
    const size_t b = place[pl_find_root(s->parents, s->cuts.edges.at[i].to)];
    if (s->cuts.edges.at[i].value > noise)
      c.weights[b * groups + a] = c.weights[a * groups + b] += s->cuts.edges.at[i].value;
  }

  // A tour crosses a cut once in each direction.
  while (c.count > 1 && pl_tick(ctx, c.count * c.count / 4)) {
    size_t last = 0, before = 0;
    if (order_groups(&c, &last, &before) < 2 * (1 - LEAST_CUT_VIOLATION)) add_cut(s, c.roots[last]);
    merge(s, &c, last, before);
  }
}

size_t pl_separate_subtours(polytope *p, const constraint *r) {
  context *const ctx = p->theory->ctx;
  grouping s = {0};
  if (pl_open_separator(&s.cuts, p, pl_network(&p->theory->own, r)))
    s.parents = TAKE(ctx, s.cuts.memory, uint32_t, s.cuts.nodes);
  if (s.parents) {
    const bool is_split = group_by(&s, noise) > 1;
    for (uint32_t v = 0; is_split && v < s.cuts.nodes && pl_ok(ctx); v++)
      if (s.parents[v] == v) add_cut(&s, v);
    const size_t groups = pl_ok(ctx) && !s.cuts.added ? group_by(&s, 1 - noise) : 0;
    if (groups > 1 && groups <= MOST_GROUPS) find_minimum_cuts(&s, groups);
  }
  return pl_close_separator(&s.cuts);
}
