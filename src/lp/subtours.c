#include "lp/subtours.h"

#include "base/task.h"

// The search for light cuts takes the cube of the nodes that are left once each path of whole edges
// has been shrunk to one. At this many, that is some hundredths of a second.
enum { MOST_GROUPS = 300 };
// Cuts that are shallower tail off, and gain less than their pivots cost.
static const double least_violation = 0.02, noise = 1e-6;

// False if the literal is open and has no column.
static bool find_literal(const theory *t, const index_array *column_of, lit l, lp_literal *found) {
  const uint32_t as_integer = pl_variable(t->booleans.at[pl_variable(l)].as_integer);
  *found = (lp_literal){.constant = (int8_t)pl_is_known(t, l)};
  if (pl_is_known(t, l) || pl_is_refuted(t, l)) return true;
  if (as_integer >= column_of->size || !column_of->at[as_integer]) return false;
  *found =
      (lp_literal){column_of->at[as_integer] - 1, pl_negated(l) ? -1 : 1, (int8_t)pl_negated(l)};
  return true;
}

// A cut stays true without an edge, but not without a loop.
void pl_relax_tour(const theory *t, const constraint *r, const index_array *column_of,
                   tour_array *tours) {
  context *const ctx = t->ctx;
  const network map = pl_network(&t->own, r);
  lp_tour made = {map.nodes};
  bool has_loops = true;
  for (uint32_t i = 0; i < map.nodes + map.edges && has_loops; i++) {
    const operand *const o = map.node + i;
    const bool is_loop = i < map.nodes;
    tour_edge e = {is_loop ? i : pl_from(o), is_loop ? i : pl_to(o)};
    has_loops = find_literal(t, column_of, pl_flip_if(o->condition, is_loop), &e.taken) || !is_loop;
    if (e.taken.sign || e.taken.constant) PUSH(ctx, made.edges, e);
  }
  if (!has_loops || !PUSH(ctx, *tours, made)) RELEASE(ctx, made.edges);
}

typedef struct {
  simplex *lp;
  const lp_tour *tour;
  pool memory;
  double *values;   // by edge
  double *skipped;  // by node: the value of its loop
  uint32_t *leader; // by node: a forest, with a tree for each group
  entry_array row;
  int64_t *sums; // by column: the row that is being written, as literals may repeat
  size_t added;
} separator;

static uint32_t leader_of(const separator *s, uint32_t v) {
  while (s->leader[v] != v) v = s->leader[v] = s->leader[s->leader[v]];
  return v;
}

// Joins the ends of each edge that is worth this much. Gives the number of groups.
static size_t group_by(const separator *s, double least) {
  size_t groups = s->tour->nodes;
  for (uint32_t v = 0; v < s->tour->nodes; v++) s->leader[v] = v;
  for (size_t i = 0; i < s->tour->edges.size; i++) {
    if (s->values[i] < least) continue;
    const uint32_t a = leader_of(s, s->tour->edges.at[i].from);
    const uint32_t b = leader_of(s, s->tour->edges.at[i].to);
    groups -= a != b;
    s->leader[a] = b;
  }
  return groups;
}

// The edges inside a set are one fewer than its nodes, unless its likeliest node is skipped or that
// of the rest is. Of the set and the rest, the smaller makes the shorter row.
static void cut_off(separator *s, uint32_t group) {
  context *const ctx = s->lp->ctx;
  const lp_tour *const tour = s->tour;
  uint32_t size[2] = {0}, likeliest[2] = {0};
  for (uint32_t v = 0; v < tour->nodes; v++) {
    const bool side = leader_of(s, v) == group;
    if (!size[side]++ || s->skipped[v] < s->skipped[likeliest[side]]) likeliest[side] = v;
  }
  if (!size[0] || s->skipped[likeliest[0]] + s->skipped[likeliest[1]] > 1 - least_violation) return;

  const bool inner = size[1] <= size[0];
  int64_t bound = 1 - (int64_t)size[inner];
  double violation = (double)bound;
  s->row.size = 0;
  for (size_t i = 0; i < tour->edges.size; i++) {
    const tour_edge e = tour->edges.at[i];
    const bool is_inside =
        (leader_of(s, e.from) == group) == inner && (leader_of(s, e.to) == group) == inner;
    const int weight =
        (e.from == e.to && e.from == likeliest[leader_of(s, e.from) == group]) - is_inside;
    bound -= weight * e.taken.constant;
    violation -= weight * s->values[i];
    if (!weight || !e.taken.sign || !PUSH(ctx, s->row, (entry){.index = e.taken.column})) continue;
    s->sums[e.taken.column] += weight * e.taken.sign;
  }

  size_t kept = 0;
  for (size_t i = 0; i < s->row.size; i++) {
    const uint32_t column = s->row.at[i].index;
    if (s->sums[column]) s->row.at[kept++] = (entry){column, .coefficient = s->sums[column]};
    s->sums[column] = 0;
  }
  if (!pl_tick(ctx, tour->edges.size) || violation < least_violation || !kept) return;
  pl_simplex_add_row(s->lp, s->row.at, kept, bound);
  s->added++;
}

// The weights between groups, which are merged two at a time.
typedef struct {
  size_t count, stride;
  uint32_t *leaders;
  double *weights, *pull; // the second is how tightly each hangs on those that have been ordered
} contraction;

// Orders the groups, each time by the one that hangs most tightly. Then no cut between the last two
// is lighter than the one around the last. Gives its weight.
static double order_groups(const contraction *c, size_t *last, size_t *before) {
  double weight = 0;
  for (size_t i = 0; i < c->count; i++) c->pull[i] = 0;
  for (size_t step = 0, next = 0; step < c->count; step++) {
    *before = *last;
    *last = next;
    weight = c->pull[next];
    c->pull[next] = -1;
    for (size_t i = 0; i < c->count; i++) {
      if (c->pull[i] < 0) continue;
      c->pull[i] += c->weights[*last * c->stride + i];
      if (next == *last || c->pull[i] > c->pull[next]) next = i;
    }
  }
  return weight;
}

// The highest group takes the place of the one that is gone.
static void merge(const separator *s, contraction *c, size_t gone, size_t kept) {
  const size_t moved = --c->count, n = c->stride;
  s->leader[c->leaders[gone]] = c->leaders[kept];
  for (size_t i = 0; i <= moved; i++)
    c->weights[i * n + kept] = c->weights[kept * n + i] += c->weights[gone * n + i];
  for (size_t i = 0; i <= moved; i++)
    c->weights[i * n + gone] = c->weights[gone * n + i] = c->weights[moved * n + i];
  c->leaders[gone] = c->leaders[moved];
}

static void find_light_cuts(separator *s, size_t groups) {
  context *const ctx = s->lp->ctx;
  contraction c = {0, groups, TAKE(ctx, s->memory, uint32_t, groups),
                   TAKE(ctx, s->memory, double, groups *groups),
                   TAKE(ctx, s->memory, double, groups)};
  size_t *const place = TAKE(ctx, s->memory, size_t, s->tour->nodes);
  if (!pl_ok(ctx)) return;
  for (uint32_t v = 0; v < s->tour->nodes; v++)
    if (s->leader[v] == v) c.leaders[place[v] = c.count++] = v;
  for (size_t i = 0; i < s->tour->edges.size; i++) {
    const size_t a = place[leader_of(s, s->tour->edges.at[i].from)];
    const size_t b = place[leader_of(s, s->tour->edges.at[i].to)];
    if (s->values[i] > noise) c.weights[b * groups + a] = c.weights[a * groups + b] += s->values[i];
  }

  // A tour crosses a cut once in each direction.
  while (c.count > 1 && pl_tick(ctx, c.count * c.count / 4)) {
    size_t last = 0, before = 0;
    if (order_groups(&c, &last, &before) < 2 * (1 - least_violation)) cut_off(s, c.leaders[last]);
    merge(s, &c, last, before);
  }
}

size_t pl_cut_subtours(simplex *lp, const lp_tour *tour) {
  context *const ctx = lp->ctx;
  separator s = {lp, tour};
  s.values = TAKE(ctx, s.memory, double, tour->edges.size);
  s.skipped = TAKE(ctx, s.memory, double, tour->nodes);
  s.leader = TAKE(ctx, s.memory, uint32_t, tour->nodes);
  s.sums = TAKE(ctx, s.memory, int64_t, lp->width);
  for (size_t i = 0; i < tour->edges.size && pl_ok(ctx); i++) {
    const tour_edge e = tour->edges.at[i];
    const lp_column *const column = &lp->columns[e.taken.column];
    s.values[i] = e.taken.constant + e.taken.sign * column->value * column->unit;
    if (e.from == e.to) s.skipped[e.from] = s.values[i];
  }

  const bool is_split = pl_tick(ctx, 2 * tour->edges.size) && pl_ok(ctx) && group_by(&s, noise) > 1;
  for (uint32_t v = 0; is_split && v < tour->nodes && pl_ok(ctx); v++)
    if (s.leader[v] == v) cut_off(&s, v);
  const size_t groups = pl_ok(ctx) && !s.added ? group_by(&s, 1 - noise) : 0;
  if (groups > 1 && groups <= MOST_GROUPS) find_light_cuts(&s, groups);

  pl_pool_free(ctx, &s.memory);
  RELEASE(ctx, s.row);
  return s.added;
}
