#include "encode/sum_encodings.h"

#include "base/arena.h"
#include "base/numbers.h"

#include <string.h>

// `literal` implies that the inputs from its level on reach k, for any k from `low` to `high`.
typedef struct {
  wide low, high;
  lit literal;
} span;

typedef struct {
  lit input;
  uint64_t weight, rest; // `rest` is the total weight from here on
  ARRAY(span) spans;     // in rising order
} level;

struct diagram {
  sink *sink;
  size_t depth;
  arena spans;    // of all levels
  level levels[]; // one more than `depth`
};

#define FAR ((wide)1 << 100)

diagram *pl_diagram_new(sink *s, const addends *sum, bool flip) {
  diagram *const d = pl_allocate(s->ctx, 1, sizeof *d + (sum->bounds.size + 1) * sizeof(level));
  if (!d) return NULL;
  d->sink = s;
  uint64_t rest = sum->total;
  for (size_t i = 0; i < sum->items.size; i++)
    for (uint32_t offset = 1; offset <= sum->items.at[i].width; offset++) {
      d->levels[d->depth++] = (level){.input = pl_addend_bound(sum, i, offset, flip),
                                      .weight = sum->items.at[i].weight,
                                      .rest = rest};
      rest -= sum->items.at[i].weight;
    }
  return d;
}

void pl_diagram_free(diagram *d) {
  if (!d) return;
  context *const ctx = d->sink->ctx;
  pl_arena_free(ctx, &d->spans);
  pl_free(ctx, d);
}

static size_t position(const level *l, wide k) {
  size_t low = 0;
  for (size_t left = l->spans.size + 1; left > 1; left -= left / 2)
    low += l->spans.at[low + left / 2 - 1].high < k ? left / 2 : 0;
  return low;
}

static bool look_up(const level *l, wide k, span *found) {
  if (k <= 0 || k > l->rest) {
    *found = k <= 0 ? (span){-FAR, 0, LIT_TRUE} : (span){(wide)l->rest + 1, FAR, LIT_FALSE};
    return true;
  }
  const size_t at = position(l, k);
  if (at == l->spans.size || l->spans.at[at].low > k) return false;
  *found = l->spans.at[at];
  return true;
}

static void add_node(diagram *d, level *l, span with, span without) {
  span made = {MAX(with.low + l->weight, without.low), MIN(with.high + l->weight, without.high),
               with.literal};
  if (with.literal == LIT_TRUE && without.literal == LIT_FALSE) {
    made.literal = l->input;
  } else if (with.literal != without.literal) {
    made.literal = pl_new_lit(d->sink);
    EMIT(d->sink, pl_not(made.literal), with.literal);
    EMIT(d->sink, pl_not(made.literal), l->input, without.literal);
  }

  const size_t at = position(l, made.low);
  if (!PUSH_IN(d->sink->ctx, d->spans, l->spans, made)) return;
  memmove(l->spans.at + at + 1, l->spans.at + at, (l->spans.size - 1 - at) * sizeof made);
  l->spans.at[at] = made;
  pl_tick(d->sink->ctx, 10 + (l->spans.size - at) / 8);
}

lit pl_diagram_output(diagram *d, uint64_t k) {
  if (!d) return LIT_FALSE;
  context *const ctx = d->sink->ctx;
  span with = {0}, without = {0};
  weight_array path = {0}; // the bound that is wanted at each level
  if (!look_up(&d->levels[0], k, &with)) PUSH(ctx, path, k);

  while (path.size && pl_ok(ctx)) {
    level *const here = &d->levels[path.size - 1];
    const uint64_t wanted = LAST(path);
    if (!look_up(here + 1, (wide)wanted - here->weight, &with)) {
      PUSH(ctx, path, wanted - here->weight);
    } else if (!look_up(here + 1, wanted, &without)) {
      PUSH(ctx, path, wanted);
    } else {
      add_node(d, here, with, without);
      path.size--;
    }
  }
  RELEASE(ctx, path);
  return look_up(&d->levels[0], k, &with) ? with.literal : LIT_FALSE;
}

// A level has no more nodes than there are sums above it, sums below it, or multiples of the
// weights' divisor in the range that is still open.
double pl_diagram_estimate(const addends *sum, uint64_t k) {
  enum { MANY_LEVELS = 40 };
  const uint64_t open = MIN(k, sum->total - k + 1);
  double nodes = 0, paths = 1;
  uint64_t above = 0, divisor = 0;
  size_t below = sum->bounds.size;
  for (size_t i = 0; i < sum->items.size; i++) {
    const addend a = sum->items.at[i];
    divisor = pl_gcd(a.weight, divisor);
    for (uint32_t offset = 1; offset <= a.width; offset++, below--) {
      const uint64_t range = MIN(MIN(above, sum->total - above), open);
      const double endings = (double)((uint64_t)1 << MIN(below, (size_t)MANY_LEVELS));
      nodes += MIN(MIN(paths * offset, endings), (double)range / (double)divisor + 1);
      above += a.weight;
    }
    paths = MIN(paths * (a.width + 1), 1e18);
  }
  return 2 * nodes;
}
