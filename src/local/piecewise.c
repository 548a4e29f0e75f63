#include "local/piecewise.h"

#include "base/sort.h"

// Fewer terms than this cost no more than the bisection does.
enum { FEWEST_RAMPS = 8 };

// Its value is `factor * (min(max(x, from), to) + shift)`, where x is the invariant `of`.
typedef struct {
  uint32_t of;
  int64_t factor, from, to, shift;
} ramp;

// Follows clamps of one summand down to what they clamp. A ramp that falls is left alone.
static ramp ramp_of(const invariant_graph *g, summand s) {
  ramp own = {s.of, s.factor, g->at.at[s.of].low, g->at.at[s.of].high};
  while (!s.when && g->at.at[own.of].kind == INVARIANT_CLAMP && !g->at.at[own.of].is_derived &&
         g->details.at[own.of].count == 1) {
    const summand inner = pl_read_of(g, own.of, 0);
    const int64_t constant = g->details.at[own.of].constant;
    const int64_t from = MAX(own.from, g->at.at[own.of].low),
                  to = MIN(own.to, g->at.at[own.of].high);
    if (inner.when || inner.factor != 1 || from >= to) break;
    own = (ramp){inner.of, own.factor, from - constant, to - constant, own.shift + constant};
  }
  return own;
}

// Returns the table of an INVARIANT_PIECEWISE, whose first value is 0. `all` has each end of each
// ramp, with the change of the slope there.
static const int64_t *tabulate(graph_builder *b, keyed_array *all) {
  context *const ctx = b->graph->ctx;
  pl_sort(ctx, all->at, all->size);
  int64_t *const table = TAKE(ctx, b->graph->owned, int64_t, 3 * all->size + 1);
  if (!table) return NULL;
  linear_piece *const pieces = (linear_piece *)(table + 1);
  linear_piece last = {pl_signed_value(all->at->key)};
  for (size_t i = 0; i < all->size; i++) {
    const int64_t x = pl_signed_value(all->at[i].key);
    pieces[i] = last = (linear_piece){x, last.value + last.slope * (x - last.from),
                                      last.slope + (int64_t)all->at[i].value};
  }
  table[0] = (int64_t)all->size;
  return table + 1;
}

// The values of `group` are places among the pending summands. The first of those becomes the
// function, and the others get the factor 0.
static void merge(graph_builder *b, open_sum *sum, const keyed *group, size_t count) {
  context *const ctx = b->graph->ctx;
  const int sign = b->pending.at[group->value].factor > 0 ? 1 : -1;
  keyed_array ends = {0};
  wide least = 0, rise = 0;
  for (size_t i = 0; i < count; i++) {
    const ramp own = ramp_of(b->graph, b->pending.at[group[i].value]);
    PUSH(ctx, ends, (keyed){pl_signed_key(own.from), (uint64_t)(sign * own.factor)});
    PUSH(ctx, ends, (keyed){pl_signed_key(own.to), (uint64_t)(-sign * own.factor)});
    least += (wide)own.factor * (own.from + own.shift);
    rise += (wide)sign * own.factor * (own.to - own.from);
  }
  const int64_t *const table =
      pl_ok(ctx) && rise <= LARGEST_LOCAL_VALUE ? tabulate(b, &ends) : NULL;
  RELEASE(ctx, ends);
  const uint32_t index = table ? pl_add_piecewise(b, (uint32_t)(group->key / 2), table, rise) : 0;
  if (!index) return;
  for (size_t i = 0; i < count; i++) b->pending.at[group[i].value] = (summand){i ? 0 : sign, index};
  sum->constant += least;
}

void pl_merge_ramps(graph_builder *b, open_sum *sum) {
  context *const ctx = b->graph->ctx;
  if (b->pending.size - sum->first < FEWEST_RAMPS || !pl_is_building(b)) return;
  keyed_array ramps = {0};
  for (size_t i = sum->first; i < b->pending.size; i++) {
    const ramp own = ramp_of(b->graph, b->pending.at[i]);
    if (own.of != b->pending.at[i].of)
      PUSH(ctx, ramps, (keyed){2 * (uint64_t)own.of + (own.factor > 0), i});
  }
  pl_spend(ctx, b->pending.size - sum->first);
  pl_sort(ctx, ramps.at, ramps.size);
  for (size_t first = 0, end = 0; first < ramps.size && pl_is_building(b); first = end) {
    while (end < ramps.size && ramps.at[end].key == ramps.at[first].key) end++;
    if (end - first >= FEWEST_RAMPS) merge(b, sum, ramps.at + first, end - first);
  }
  RELEASE(ctx, ramps);

  size_t kept = sum->first;
  for (size_t i = sum->first; i < b->pending.size; i++)
    if (b->pending.at[i].factor) b->pending.at[kept++] = b->pending.at[i];
  b->pending.size = kept;
}
