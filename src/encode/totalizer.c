#include "encode/totalizer.h"

#include "base/numbers.h"
#include "base/sort.h"

// Stands for "the subtree's sum is at least `value`".
typedef struct {
  uint64_t value;
  lit literal;
  uint8_t defined; // directions
} output;

// Its outputs are the sums that it can reach, in rising order from 0.
typedef struct {
  size_t first, count;
  uint32_t smaller, larger; // the children, by their number of outputs
} subtree;

struct totalizer {
  sink *sink;
  ARRAY(output) outputs;
  ARRAY(subtree) subtrees; // the root is last
};

enum { BOTH_WAYS = OUTPUT_IMPLIES_SUM | SUM_IMPLIES_OUTPUT };

static uint64_t value_at(const totalizer *t, const subtree *tree, size_t i) {
  return t->outputs.at[tree->first + i].value;
}

// The difference between neighbouring values, if it is always the same; else 0.
static uint64_t stride(const totalizer *t, const subtree *tree) {
  for (size_t i = 2; i < tree->count; i++)
    if (value_at(t, tree, i) != i * value_at(t, tree, 1)) return 0;
  return value_at(t, tree, 1);
}

static void add_sums(totalizer *t, const subtree *a, const subtree *b, uint64_t cap) {
  context *const ctx = t->sink->ctx;
  const uint64_t step = stride(t, a);
  if (step && step == stride(t, b)) {
    for (size_t i = 1; i + 1 < a->count + b->count && LAST(t->outputs).value < cap; i++)
      PUSH(ctx, t->outputs, (output){.value = MIN(i * step, cap)});
    return;
  }

  keyed_array sums = {0};
  for (size_t i = 0; i < a->count && pl_tick(ctx, 4 * b->count); i++)
    for (size_t j = 0; j < b->count; j++) {
      const uint64_t value = value_at(t, a, i) + value_at(t, b, j);
      if (!PUSH(ctx, sums, (keyed){MIN(value, cap), 0}) || value >= cap) break;
    }

  pl_sort(ctx, sums.at, sums.size);
  for (size_t i = 0; i < sums.size; i++)
    if (sums.at[i].key > LAST(t->outputs).value)
      PUSH(ctx, t->outputs, (output){.value = sums.at[i].key});
  RELEASE(ctx, sums);
}

// Recursion in this file goes as deep as the tree, which is balanced.
static uint32_t build(totalizer *t, const addends *sum, size_t from, size_t to, bool flip,
                      uint64_t cap) {
  context *const ctx = t->sink->ctx;
  subtree made = {0};
  if (to - from > 1) {
    const uint32_t left = build(t, sum, from, (from + to) / 2, flip, cap);
    const uint32_t right = build(t, sum, (from + to) / 2, to, flip, cap);
    if (!pl_ok(ctx)) return 0;
    const bool ordered = t->subtrees.at[left].count <= t->subtrees.at[right].count;
    made = (subtree){.smaller = ordered ? left : right, .larger = ordered ? right : left};
  }

  made.first = t->outputs.size;
  if (!pl_tick(ctx, 10) || !PUSH(ctx, t->outputs, (output){0, LIT_TRUE, BOTH_WAYS})) return 0;
  if (to - from > 1) {
    add_sums(t, &t->subtrees.at[made.smaller], &t->subtrees.at[made.larger], cap);
  } else {
    const addend leaf = sum->items.at[from];
    for (uint32_t offset = 1; offset <= leaf.width && LAST(t->outputs).value < cap; offset++)
      PUSH(ctx, t->outputs,
           (output){MIN(offset * leaf.weight, cap), pl_addend_bound(sum, from, offset, flip),
                    BOTH_WAYS});
  }

  made.count = t->outputs.size - made.first;
  PUSH(ctx, t->subtrees, made);
  return (uint32_t)t->subtrees.size - 1;
}

totalizer *pl_totalizer_new(sink *s, const addends *sum, bool flip, uint64_t cap) {
  totalizer *const t = NEW(s->ctx, totalizer, 1);
  if (!t) return NULL;
  t->sink = s;
  if (RESERVE(s->ctx, t->subtrees, 2 * sum->items.size))
    build(t, sum, 0, sum->items.size, flip, cap);
  if (pl_ok(s->ctx)) return t;
  pl_totalizer_free(t);
  return NULL;
}

void pl_totalizer_free(totalizer *t) {
  if (!t) return;
  context *const ctx = t->sink->ctx;
  RELEASE(ctx, t->outputs, t->subtrees);
  pl_free(ctx, t);
}

// The first output that is at least `value`, or `count`.
static size_t find(const totalizer *t, const subtree *tree, uint64_t value) {
  size_t low = 0;
  for (size_t left = tree->count + 1; left > 1; left -= left / 2)
    low += value_at(t, tree, low + left / 2 - 1) < value ? left / 2 : 0;
  return low;
}

static lit define(totalizer *t, const subtree *tree, size_t index, direction wanted);

// Each split of the value between the children needs a clause. Of the splits that need the same
// output of the larger child, only the strongest is emitted.
static void emit_splits(totalizer *t, const subtree *tree, const output *goal, direction wanted) {
  const subtree *const a = &t->subtrees.at[tree->smaller], *const b = &t->subtrees.at[tree->larger];
  const uint64_t most = value_at(t, b, b->count - 1);
  size_t i = goal->value > most ? find(t, a, goal->value - most) : 0;
  size_t previous = b->count;
  for (; i <= a->count && previous && pl_ok(t->sink->ctx); i++) {
    const bool past_end = i == a->count;
    const size_t j = past_end ? 0 : find(t, b, goal->value - MIN(goal->value, value_at(t, a, i)));
    if (j == previous || (past_end && wanted == SUM_IMPLIES_OUTPUT)) continue;
    const lit from_a = define(t, a, i, wanted);
    if (wanted == SUM_IMPLIES_OUTPUT) {
      const lit from_b = define(t, b, j, wanted);
      EMIT(t->sink, goal->literal, pl_not(from_a), pl_not(from_b));
    } else if (i) {
      const lit from_b = define(t, b, previous, wanted);
      EMIT(t->sink, pl_not(goal->literal), from_a, from_b);
    }
    previous = j;
  }
}

static lit define(totalizer *t, const subtree *tree, size_t index, direction wanted) {
  if (index >= tree->count) return LIT_FALSE;
  output *const goal = &t->outputs.at[tree->first + index];
  if (goal->defined & wanted) return goal->literal;
  if (!goal->defined) goal->literal = pl_new_lit(t->sink);
  goal->defined |= (uint8_t)wanted;
  emit_splits(t, tree, goal, wanted);
  return goal->literal;
}

lit pl_totalizer_output(totalizer *t, uint64_t k, direction wanted) {
  if (!t) return LIT_FALSE;
  const subtree *const root = &LAST(t->subtrees);
  const size_t index = find(t, root, k);
  const output *const outputs = t->outputs.at + root->first;
  const bool fresh = index < root->count && !outputs[index].defined;
  const lit result = define(t, root, index, wanted);
  // Neighbouring bounds imply each other, which makes the outputs an order-encoded integer.
  if (fresh && outputs[index - 1].defined)
    EMIT(t->sink, pl_not(result), outputs[index - 1].literal);
  if (fresh && index + 1 < root->count && outputs[index + 1].defined)
    EMIT(t->sink, result, pl_not(outputs[index + 1].literal));
  return result;
}

typedef struct {
  double values, clause_count;
  uint64_t total, divisor;
} measure;

static measure estimate(const addends *sum, size_t from, size_t to, uint64_t k) {
  if (to - from == 1) {
    const addend leaf = sum->items.at[from];
    return (measure){(double)MIN(leaf.width, k / leaf.weight + 1) + 1, 0, leaf.weight * leaf.width,
                     leaf.weight};
  }

  const measure a = estimate(sum, from, (from + to) / 2, k),
                b = estimate(sum, (from + to) / 2, to, k);
  measure both = {.total = a.total + b.total, .divisor = pl_gcd(a.divisor, b.divisor)};
  const double step = (double)both.divisor;
  both.values = MIN(a.values * b.values, (double)MIN(both.total, k) / step + 2);

  const bool root = to - from == sum->items.size;
  const double asked =
      root ? 1 : MIN(both.values - 1, (double)(sum->total - both.total) / step + 1);
  // Listing the values of unlike children costs their product, whatever is asked for.
  const double listing =
      a.divisor == b.divisor && a.values + b.values >= both.values ? 0 : a.values * b.values / 8;
  both.clause_count =
      a.clause_count + b.clause_count + asked * MIN(a.values, b.values) * 0.75 + listing;
  return both;
}

double pl_totalizer_estimate(const addends *sum, uint64_t k) {
  return estimate(sum, 0, sum->items.size, MIN(k, sum->total - k + 1)).clause_count;
}
