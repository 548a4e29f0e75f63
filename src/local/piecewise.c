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

// Returns the table of an INVARIANT_PIECEWISE, whose first value is 0. `ends` has each end of each
// ramp, with the change of the slope there.
static const int64_t *tabulate(invariant_graph *g, keyed *ends, size_t count) {
  pl_sort(g->ctx, ends, count);
  int64_t *const table = TAKE(g->ctx, g->owned, int64_t, 3 * count + 1);
  if (!table) return NULL;
  linear_piece *const pieces = (linear_piece *)(table + 1);
  linear_piece last = {pl_signed_value(ends->key)};
  for (size_t i = 0; i < count; i++) {
    const int64_t x = pl_signed_value(ends[i].key);
    pieces[i] = last = (linear_piece){x, last.value + last.slope * (x - last.from),
                                      last.slope + (int64_t)ends[i].value};
  }
  table[0] = (int64_t)count;
  return table + 1;
}

// The values of `group` are places among the summands. Those get the factor 0.
static void extract(invariant_graph *g, summand *summands, const keyed *group, size_t count,
                    piecewise_array *out) {
  keyed *const ends = NEW(g->ctx, keyed, 2 * count);
  if (!ends) return;
  piecewise_function made = {(uint32_t)(group->key / 2), group->key % 2 ? 1 : -1};
  for (size_t i = 0; i < count; i++) {
    const ramp own = ramp_of(g, summands[group[i].value]);
    ends[2 * i] = (keyed){pl_signed_key(own.from), (uint64_t)(made.sign * own.factor)};
    ends[2 * i + 1] = (keyed){pl_signed_key(own.to), (uint64_t)(-made.sign * own.factor)};
    made.constant += (wide)own.factor * (own.from + own.shift);
    made.rise += (wide)made.sign * own.factor * (own.to - own.from);
  }
  if (made.rise <= LARGEST_LOCAL_VALUE) made.table = tabulate(g, ends, 2 * count);
  pl_free(g->ctx, ends);
  if (!made.table || !PUSH(g->ctx, *out, made)) return;
  for (size_t i = 0; i < count; i++) summands[group[i].value].factor = 0;
}

size_t pl_extract_ramps(invariant_graph *g, summand *summands, size_t count, piecewise_array *out) {
  if (count < FEWEST_RAMPS || !pl_spend(g->ctx, count)) return count;
  keyed_array ramps = {0};
  for (size_t i = 0; i < count; i++) {
    const ramp own = ramp_of(g, summands[i]);
    if (own.of != summands[i].of)
      PUSH(g->ctx, ramps, (keyed){2 * (uint64_t)own.of + (own.factor > 0), i});
  }
  pl_sort(g->ctx, ramps.at, ramps.size);
  for (size_t first = 0, end = 0; first < ramps.size && pl_ok(g->ctx); first = end) {
    while (end < ramps.size && ramps.at[end].key == ramps.at[first].key) end++;
    if (end - first >= FEWEST_RAMPS) extract(g, summands, ramps.at + first, end - first, out);
  }
  RELEASE(g->ctx, ramps);

  size_t kept = 0;
  for (size_t i = 0; i < count; i++)
    if (summands[i].factor) summands[kept++] = summands[i];
  return kept;
}
