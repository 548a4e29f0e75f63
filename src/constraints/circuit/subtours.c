// The linear relaxation of a circuit: subtour elimination cuts say that some edge leaves each
// proper subset of the tour (Dantzig, Fulkerson and Johnson, 1954). The violated subsets are the
// components of the LP solution, or else are found as minimum cuts (Stoer and Wagner, 1997).
#include "base/union_find.h"
#include "constraints/circuit/circuit.h"
#include "constraints/connectivity/network.h"
#include "lp/polytope.h"

// The minimum cut search is cubic in the nodes that remain once each path of integral edges is
// contracted. With this many it takes some hundredths of a second.
enum { MOST_GROUPS = 300 };
// Cuts that are shallower tail off, and gain less than their pivots cost.
static const double least_violation = 0.02, noise = 1e-6;

// An edge's literal is `constant + sign * column` in the LP. A loop says that its node is left out.
typedef struct {
  uint32_t from, to, column;
  int8_t sign, constant;
  double value;
} lp_edge;

typedef struct {
  simplex *lp;
  uint32_t nodes;
  ARRAY(lp_edge) edges;
  pool memory;
  double *skipped;   // by node: the value of its loop
  uint32_t *parents; // by node: a union-find of the groups of nodes
  entry_array row;
  int64_t *sums; // by column: the coefficients of the cut, in which a literal may repeat
  size_t added;
} separator;

static bool is_root_fact(const theory *t, lit l) {
  return l == LIT_TRUE ||
         (pl_is_known(t, l) && (!t->levels.size || t->booleans.at[pl_variable(l)].before.literals <
                                                       t->levels.at[0].start.literals));
}

// A cut stays valid without an edge that the LP lacks, but not without a loop. Returns false if a
// loop is lacking.
static bool list_edges(separator *s, const polytope *p, network net) {
  const theory *const t = p->theory;
  for (uint32_t i = 0; i < net.nodes + net.edges; i++) {
    const bool is_loop = i < net.nodes;
    const lit l = pl_flip_if(net.node[i].condition, is_loop);
    const uint32_t variable = pl_variable(t->booleans.at[pl_variable(l)].as_integer);
    lp_edge e = {is_loop ? i : pl_from(&net.node[i]), is_loop ? i : pl_to(&net.node[i])};
    if (is_root_fact(t, pl_not(l))) continue;
    if (is_root_fact(t, l)) {
      e.value = e.constant = 1;
    } else if (variable < p->column_of.size && p->column_of.at[variable]) {
      e = (lp_edge){e.from, e.to, p->column_of.at[variable] - 1, pl_negated(l) ? -1 : 1,
                    (int8_t)pl_negated(l)};
      e.value = e.constant + e.sign * pl_column_value(s->lp, e.column);
    } else if (is_loop) {
      return false;
    }
    if (is_loop) s->skipped[i] = e.value;
    if (e.sign || e.constant) PUSH(t->ctx, s->edges, e);
  }
  return pl_tick(t->ctx, net.edges / 4 + 2 * s->edges.size) && pl_ok(t->ctx);
}

// Unites the ends of each edge whose value is at least `least`, and returns the number of groups.
static size_t group_by(const separator *s, double least) {
  size_t groups = s->nodes;
  for (uint32_t v = 0; v < s->nodes; v++) s->parents[v] = v;
  for (size_t i = 0; i < s->edges.size; i++) {
    if (s->edges.at[i].value < least) continue;
    const uint32_t a = pl_find_root(s->parents, s->edges.at[i].from);
    const uint32_t b = pl_find_root(s->parents, s->edges.at[i].to);
    groups -= a != b;
    s->parents[a] = b;
  }
  return groups;
}

// A set has fewer edges inside than nodes, unless a chosen node inside or outside it is left out.
// The smaller of the set and its complement gives the shorter row.
static void add_cut(separator *s, uint32_t group) {
  context *const ctx = s->lp->ctx;
  uint32_t size[2] = {0}, likeliest[2] = {0};
  for (uint32_t v = 0; v < s->nodes; v++) {
    const bool side = pl_find_root(s->parents, v) == group;
    if (!size[side]++ || s->skipped[v] < s->skipped[likeliest[side]]) likeliest[side] = v;
  }
  if (!size[0] || s->skipped[likeliest[0]] + s->skipped[likeliest[1]] > 1 - least_violation) return;

  const bool inner = size[1] <= size[0];
  int64_t bound = 1 - (int64_t)size[inner];
  double violation = (double)bound;
  s->row.size = 0;
  for (size_t i = 0; i < s->edges.size; i++) {
    const lp_edge e = s->edges.at[i];
    const bool is_inside = (pl_find_root(s->parents, e.from) == group) == inner &&
                           (pl_find_root(s->parents, e.to) == group) == inner;
    const int weight =
        (e.from == e.to && e.from == likeliest[pl_find_root(s->parents, e.from) == group]) -
        is_inside;
    bound -= weight * e.constant;
    violation -= weight * s->edges.at[i].value;
    if (!weight || !e.sign || !PUSH(ctx, s->row, (entry){.index = e.column})) continue;
    s->sums[e.column] += weight * e.sign;
  }

  size_t kept = 0;
  for (size_t i = 0; i < s->row.size; i++) {
    const uint32_t column = s->row.at[i].index;
    if (s->sums[column]) s->row.at[kept++] = (entry){column, .coefficient = s->sums[column]};
    s->sums[column] = 0;
  }
  if (!pl_tick(ctx, s->edges.size) || violation < least_violation || !kept) return;
  pl_simplex_add_row(s->lp, s->row.at, kept, bound);
  s->added++;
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
static void merge(const separator *s, contraction *c, size_t gone, size_t kept) {
  const size_t moved = --c->count, n = c->stride;
  s->parents[c->roots[gone]] = c->roots[kept];
  for (size_t i = 0; i <= moved; i++)
    c->weights[i * n + kept] = c->weights[kept * n + i] += c->weights[gone * n + i];
  for (size_t i = 0; i <= moved; i++)
    c->weights[i * n + gone] = c->weights[gone * n + i] = c->weights[moved * n + i];
  c->roots[gone] = c->roots[moved];
}

static void find_minimum_cuts(separator *s, size_t groups) {
  context *const ctx = s->lp->ctx;
  contraction c = {0, groups, TAKE(ctx, s->memory, uint32_t, groups),
                   TAKE(ctx, s->memory, double, groups *groups),
                   TAKE(ctx, s->memory, double, groups)};
  size_t *const place = TAKE(ctx, s->memory, size_t, s->nodes);
  if (!pl_ok(ctx)) return;
  for (uint32_t v = 0; v < s->nodes; v++)
    if (s->parents[v] == v) c.roots[place[v] = c.count++] = v;
  for (size_t i = 0; i < s->edges.size; i++) {
    const size_t a = place[pl_find_root(s->parents, s->edges.at[i].from)];
    const size_t b = place[pl_find_root(s->parents, s->edges.at[i].to)];
    if (s->edges.at[i].value > noise)
      c.weights[b * groups + a] = c.weights[a * groups + b] += s->edges.at[i].value;
  }

  // A tour crosses a cut once in each direction.
  while (c.count > 1 && pl_tick(ctx, c.count * c.count / 4)) {
    size_t last = 0, before = 0;
    if (order_groups(&c, &last, &before) < 2 * (1 - least_violation)) add_cut(s, c.roots[last]);
    merge(s, &c, last, before);
  }
}

size_t pl_separate_subtours(polytope *p, const constraint *r) {
  context *const ctx = p->theory->ctx;
  const network net = pl_network(&p->theory->own, r);
  separator s = {&p->lp, net.nodes};
  s.skipped = TAKE(ctx, s.memory, double, s.nodes);
  s.parents = TAKE(ctx, s.memory, uint32_t, s.nodes);
  s.sums = TAKE(ctx, s.memory, int64_t, p->lp.width);

  if (pl_ok(ctx) && list_edges(&s, p, net)) {
    const bool is_split = group_by(&s, noise) > 1;
    for (uint32_t v = 0; is_split && v < s.nodes && pl_ok(ctx); v++)
      if (s.parents[v] == v) add_cut(&s, v);
    const size_t groups = pl_ok(ctx) && !s.added ? group_by(&s, 1 - noise) : 0;
    if (groups > 1 && groups <= MOST_GROUPS) find_minimum_cuts(&s, groups);
  }
  pl_pool_free(ctx, &s.memory);
  RELEASE(ctx, s.edges, s.row);
  return s.added;
}
