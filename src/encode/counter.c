#include "encode/counter.h"

#include "base/sort.h"
#include "encode/sum_encodings.h"
#include "encode/totalizer.h"

#include <math.h>

enum {
  METHODS = ENCODING_ADDER + 1,
  LONGEST_PAIRWISE = 12, // up to here, pairs take under twice the clauses of a grid, and no helper
  SMALLEST_GRID = 7,     // Below this, pairs take fewer clauses.
  ALWAYS_AFFORDABLE = 100000,   // clauses: some milliseconds
  AFFORDABLE_COUNT = 3000000,   // for a sum without weights: under a second
  ADDER_HANDICAP = 60,          // how much larger a weighted encoding may be than the adder
  NEVER_AFFORDABLE = 500000000, // tens of gigabytes
};

// In each array of two, the second element encodes the flipped sum.
struct counter {
  sink *sink;
  addends sum; // heaviest first
  totalizer *totalizers[2];
  network *networks[2];
  uint64_t totalizer_caps[2], network_caps[2];
  diagram *diagrams[2];
  column_sum *columns;
};

static void order_by_weight(context *ctx, addends *sum) {
  const size_t count = sum->items.size;
  size_t ordered = 1;
  while (ordered < count && sum->items.at[ordered - 1].weight >= sum->items.at[ordered].weight)
    ordered++;
  if (ordered >= count) return;

  keyed *const order = NEW(ctx, keyed, count);
  addend *const moved = NEW(ctx, addend, count);
  if (moved) {
    for (size_t i = 0; i < count; i++) order[i] = (keyed){~sum->items.at[i].weight, i};
    pl_sort(ctx, order, count);
    for (size_t i = 0; i < count; i++) moved[i] = sum->items.at[order[i].value];
    for (size_t i = 0; i < count; i++) sum->items.at[i] = moved[i];
  }
  pl_free(ctx, order);
  pl_free(ctx, moved);
}

counter *pl_counter_new(sink *s, addends *sum) {
  order_by_weight(s->ctx, sum);
  counter *const c = NEW(s->ctx, counter, 1);
  if (!c) {
    pl_addends_free(s->ctx, sum);
    return NULL;
  }
  c->sink = s;
  c->sum = *sum;
  *sum = (addends){0};
  return c;
}

void pl_counter_free(counter *c) {
  if (!c) return;
  for (size_t i = 0; i < 2; i++) {
    pl_totalizer_free(c->totalizers[i]);
    pl_network_free(c->networks[i]);
    pl_diagram_free(c->diagrams[i]);
  }
  pl_addends_free(c->sink->ctx, &c->sum);
  pl_free(c->sink->ctx, c->columns);
  pl_free(c->sink->ctx, c);
}

static bool unweighted(const counter *c) { return c->sum.total == c->sum.bounds.size; }

// INFINITY where a method does not apply.
static void estimate_all(const counter *c, uint64_t k, double sizes[METHODS]) {
  const double count = (double)c->sum.items.size;
  const bool all_but_one = c->sum.total == c->sum.items.size && k + 1 == c->sum.total;
  sizes[ENCODING_AUTO] = INFINITY;
  sizes[ENCODING_PAIRWISE] = all_but_one ? count * (count - 1) / 2 : INFINITY;
  sizes[ENCODING_PRODUCT] = all_but_one ? 3 * count : INFINITY;
  sizes[ENCODING_TOTALIZER] = pl_totalizer_estimate(&c->sum, k);
  sizes[ENCODING_NETWORK] = unweighted(c) ? pl_network_estimate(&c->sum, k) : INFINITY;
  sizes[ENCODING_BDD] = pl_diagram_estimate(&c->sum, k);
  sizes[ENCODING_ADDER] = pl_columns_estimate(&c->sum);
}

static encoding choose(const counter *c, const double sizes[METHODS]) {
  if (isfinite(sizes[ENCODING_PAIRWISE]))
    return c->sum.items.size <= LONGEST_PAIRWISE ? ENCODING_PAIRWISE : ENCODING_PRODUCT;
  // A totalizer has the fewest auxiliary variables, so it may be larger, more so if it exists.
  const double bonus = c->totalizers[0] || c->totalizers[1] ? 8 : 2;

  const encoding rival = unweighted(c) ? ENCODING_NETWORK : ENCODING_BDD;
  const encoding best =
      sizes[ENCODING_TOTALIZER] <= bonus * sizes[rival] ? ENCODING_TOTALIZER : rival;
  const double adder = sizes[ENCODING_ADDER];
  const double allowed = unweighted(c)
                             ? AFFORDABLE_COUNT
                             : MIN(ALWAYS_AFFORDABLE + ADDER_HANDICAP * adder, AFFORDABLE_COUNT);
  return sizes[best] <= MAX(allowed, 2 * adder) ? best : ENCODING_ADDER;
}

static void at_most_one_pairwise(sink *s, const lit *lits, size_t count, lit guard) {
  for (size_t i = 0; i < count && pl_ok(s->ctx); i++)
    for (size_t j = i + 1; j < count; j++) EMIT(s, guard, pl_not(lits[i]), pl_not(lits[j]));
}

// The product encoding (Chen, 2010) puts the literals in a grid. Two true ones differ in their row
// or their column, so it is enough that at most one row and one column are used.
static void at_most_one_product(sink *s, const lit *lits, size_t count, lit guard) {
  if (count < SMALLEST_GRID) {
    at_most_one_pairwise(s, lits, count, guard);
    return;
  }

  const size_t columns = (size_t)ceil(sqrt((double)count));
  const size_t rows = (count + columns - 1) / columns;
  lit *const used = NEW(s->ctx, lit, columns + rows);
  if (!used) return;

  for (size_t i = 0; i < columns + rows; i++) used[i] = pl_new_lit(s);
  for (size_t i = 0; i < count; i++) {
    EMIT(s, pl_not(lits[i]), used[i % columns]);
    EMIT(s, pl_not(lits[i]), used[columns + i / columns]);
  }

  at_most_one_product(s, used, columns, guard);
  at_most_one_product(s, used + columns, rows, guard);
  pl_free(s->ctx, used);
}

static void require_all_but_one(counter *c, bool flip, lit guard, encoding method) {
  const size_t count = c->sum.items.size;
  lit *const missing = NEW(c->sink->ctx, lit, count);
  if (!missing) return;
  for (size_t i = 0; i < count; i++) missing[i] = pl_addend_bound(&c->sum, i, 1, !flip);
  (method == ENCODING_PAIRWISE ? at_most_one_pairwise : at_most_one_product)(c->sink, missing,
                                                                             count, guard);
  pl_free(c->sink->ctx, missing);
}

// Raises a cap that is too low for `k`. It doubles, so that rebuilding costs a constant factor.
static bool outgrown(uint64_t *cap, uint64_t k, uint64_t total) {
  if (k <= *cap) return false;
  *cap = MAX(k < total ? k + 1 : k, *cap < total / 2 ? 2 * *cap : total);
  return true;
}

// "At least k" is "not at least total - k + 1" of the flipped sum; the smaller bound is cheaper.
static lit unary_output(counter *c, bool flip, uint64_t k, encoding method) {
  const uint64_t total = c->sum.total, mirrored = total - k + 1;
  // Without weights an uncapped totalizer costs no more, and serves every bound.
  const bool whole = method == ENCODING_TOTALIZER && unweighted(c);
  const bool mirror = whole ? flip : mirrored < k || (mirrored == k && flip);
  const bool side = flip != mirror;
  const uint64_t bound = mirror ? mirrored : k;
  const direction way = mirror ? SUM_IMPLIES_OUTPUT : OUTPUT_IMPLIES_SUM;
  if (method == ENCODING_NETWORK) {
    if (outgrown(&c->network_caps[side], bound, total)) {
      pl_network_free(c->networks[side]);
      c->networks[side] = pl_network_new(c->sink, &c->sum, side, c->network_caps[side]);
    }
    return pl_flip_if(pl_network_output(c->networks[side], bound, way), mirror);
  }

  if (outgrown(&c->totalizer_caps[side], whole ? total : bound, total)) {
    pl_totalizer_free(c->totalizers[side]);
    c->totalizers[side] = pl_totalizer_new(c->sink, &c->sum, side, c->totalizer_caps[side]);
  }
  return pl_flip_if(pl_totalizer_output(c->totalizers[side], bound, way), mirror);
}

static void require_in_binary(counter *c, bool flip, uint64_t k, lit guard) {
  if (!c->columns) {
    c->columns = NEW(c->sink->ctx, column_sum, 1);
    if (!c->columns) return;
    pl_columns_add_up(c->sink, &c->sum, c->columns);
  }
  pl_columns_bound(c->sink, c->columns, flip ? c->sum.total - k : k, flip, guard);
}

void pl_counter_require(counter *c, bool flip, uint64_t k, lit guard, encoding wanted) {
  if (!c || !k) return;
  if (k > c->sum.total) {
    EMIT(c->sink, guard);
    return;
  }

  double sizes[METHODS];
  estimate_all(c, k, sizes);
  if (!pl_tick(c->sink->ctx, 4 * c->sum.bounds.size)) return;
  const encoding method = isfinite(sizes[wanted]) ? wanted : choose(c, sizes);
  if (method == wanted && method != ENCODING_ADDER && sizes[method] > NEVER_AFFORDABLE) {
    pl_fail(c->sink->ctx, PLSAT_ERROR_RANGE,
            "the chosen encoding would take about %.0e clauses; leave out the 'encoding' option",
            sizes[method]);
  } else if (method == ENCODING_PAIRWISE || method == ENCODING_PRODUCT) {
    require_all_but_one(c, flip, guard, method);
  } else if (method == ENCODING_ADDER) {
    require_in_binary(c, flip, k, guard);
  } else {
    if (method == ENCODING_BDD && !c->diagrams[flip])
      c->diagrams[flip] = pl_diagram_new(c->sink, &c->sum, flip);
    const lit output = method == ENCODING_BDD ? pl_diagram_output(c->diagrams[flip], k)
                                              : unary_output(c, flip, k, method);
    EMIT(c->sink, guard, output);
  }
}
