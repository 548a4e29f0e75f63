#include "local/bounds/bounds.h"

#include "local/bounds/intervals.h"

// A value's weight is followed through this many sums, which is enough for a load that has a few
// parts.
enum { MOST_FOLLOWED = 32 };

typedef struct {
  uint32_t sum;
  wide rise; // This is by how much its input is above its lowest.
} raised_sum;

// Returns a bound on the cost if the decision has the value. Its value tests are at their lowest in
// the intervals of the sums, so each one that has a positive factor raises its sum.
static wide bound_with_value(const intervals *v, const decision *d, int64_t value) {
  const invariant_graph *const g = v->graph;
  raised_sum raised[MOST_FOLLOWED];
  size_t count = 0;
  if (value < g->at.at[d->source].low || value > g->at.at[d->source].high)
    return LARGEST_LOCAL_VALUE;
  const use_run tests = pl_uses_at(g, d->source, value);
  for (const invariant_use *use = tests.first; use < tests.end && count < MOST_FOLLOWED; use++)
    if (use->factor > 0 && v->tails[use->target] != NO_TAIL && pl_covers_input(v, use->target))
      raised[count++] = (raised_sum){use->target, use->factor};

  wide bound = -LARGEST_LOCAL_VALUE;
  for (size_t i = 0; i < count; i++) {
    const uint32_t sum = raised[i].sum;
    const invariant *const n = &g->at.at[sum];
    wide rise = 0;
    for (size_t k = 0; k <= i; k++) rise += raised[k].sum == sum ? raised[k].rise : 0;
    bound = MAX(bound, v->inputs[sum].low + rise + v->tails[sum]);
    if (v->values[sum].low != v->inputs[sum].low) continue;
    for (uint32_t u = n->first_use;
         u < MIN(n->plain_end, n->first_use + MOST_FOLLOWED) && count < MOST_FOLLOWED; u++)
      if (g->uses.at[u].factor > 0 && v->tails[g->uses.at[u].target] != NO_TAIL &&
          pl_covers_input(v, g->uses.at[u].target))
        raised[count++] = (raised_sum){g->uses.at[u].target, raised[i].rise};
  }
  pl_spend(g->ctx, count * count / 4);
  return MIN(bound, LARGEST_LOCAL_VALUE);
}

// Wherever an item goes, that load is at least its size.
static wide bound_by_largest_item(const intervals *v, wide bound) {
  const decision_array *const all = &v->model->decisions;
  for (const decision *d = all->at; d < all->at + all->size && pl_tick(v->graph->ctx, 1); d++) {
    wide least =
        d->count && v->graph->at.at[d->source].has_value_uses ? LARGEST_LOCAL_VALUE : bound;
    for (uint64_t i = 0; i < d->count && least > bound && pl_tick(v->graph->ctx, 3); i++) {
      const wide own = bound_with_value(v, d, pl_nth_value(d, i));
      least = MIN(least, own);
    }
    bound = MAX(bound, least);
  }
  return bound;
}

static wide best_bound(intervals *v) {
  const uint32_t goal = v->model->goals.at[0];
  pl_narrow_intervals(v, false);
  pl_find_tails(v);
  wide bound = bound_by_largest_item(v, v->inputs[goal].low);
  pl_narrow_intervals(v, true);
  const wide by_resources =
      v->model->schedule && pl_ok(v->graph->ctx) ? pl_bound_by_resources(v) : bound;
  bound = MAX(MAX(bound, by_resources), v->inputs[goal].low);
  for (unsigned relaxes = 0; relaxes < 2 && pl_ok(v->graph->ctx); relaxes++) {
    const wide relaxed = pl_bound_by_relaxation(v, relaxes);
    bound = MAX(bound, relaxed);
  }
  return bound;
}

wide pl_local_bound(const local_model *m) {
  if (!m->graph.details.at[m->goals.at[0]].count) return pl_local_cost(m);
  intervals v;
  const wide bound = pl_open_intervals(&v, m) ? best_bound(&v) : 0;
  pl_close_intervals(&v);
  return bound;
}
