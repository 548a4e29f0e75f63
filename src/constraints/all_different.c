// There are two encodings. The direct encoding has a literal for each item and value, and lets at
// most one item take each value. It removes single values, which a tight constraint needs, but its
// size is the sum of the domain sizes. The other treats the items as tasks of duration 1 in a
// `no_overlap`, which finds Hall intervals at a cost that does not depend on the domains.
//
// Switching from one to the other at some size would be a cliff. So past that size the tasks are
// added, and the direct encoding covers fewer and fewer values, until at twice the size it is gone.
#include "constraints/all_different.h"

#include "base/heap.h"
#include "constraints/no_overlap.h"
#include "formula/predicate.h"
#include "local/structure/structure.h"

enum {
  CHEAP_LITERALS = 20000, // They take about 50 ms to build and solve.
  VALUES_PER_ITEM = 2,    // With more values than this for each item, few items compete for one.
  MAX_VALUES = MAX_ORDER_ENCODED / 2, // Wider domains have no digits to define the literals by.
};

static wide domain_size(const context *ctx, ref atom) {
  const node *const n = pl_node(ctx, atom);
  return 1 + (wide)(n->kind == NODE_INTEGER && pl_offset_count(n) ? pl_offset_count(n)
                                                                  : pl_width(ctx, atom));
}

static wide total_size(const context *ctx, const ref *atoms, size_t count) {
  wide total = 0;
  for (size_t i = 0; i < count; i++) total += domain_size(ctx, atoms[i]);
  return total;
}

// How many literals of the direct encoding are worth having, out of `total`.
static size_t literal_budget(wide total, size_t count) {
  const wide limit =
      (wide)count * MIN(MAX(VALUES_PER_ITEM * count, CHEAP_LITERALS / count), MAX_VALUES);
  return (size_t)MIN(total, MAX(2 * limit - total, 0));
}

// Encodes the lowest values, up to about `allowed` literals. If there are as many values as items,
// each value must also be taken, and saying so speeds up the search.
static void add_values(decomposition *d, const node *n, size_t allowed) {
  context *const ctx = d->encoder->sink.ctx;
  keyed_array pairs = {0}; // of a value and an item that can take it
  for (uint32_t i = 0; i < n->length; i++) {
    const integer a = pl_operand(n, i);
    const uint64_t size = (uint64_t)domain_size(ctx, a.atom), width = pl_width(ctx, a.atom);
    for (uint64_t k = 0; k < size && pl_tick(ctx, 1); k++) {
      const uint64_t offset = k && size <= width ? pl_offsets(pl_node(ctx, a.atom))[k - 1] : k;
      PUSH(ctx, pairs,
           (keyed){pl_signed_key(a.low) + (pl_is_negation(a.atom) ? width - offset : offset), i});
    }
  }
  pl_sort_within(ctx, pairs.at, pairs.size);
  size_t values = 0;
  for (size_t i = 0; i < pairs.size; i++) values += !i || pairs.at[i].key != pairs.at[i - 1].key;
  if (values < n->length) pl_add_part(d, REF_FALSE);

  ref_array takers = {0};
  for (size_t i = 0; values >= n->length && i < MIN(pairs.size, allowed) && pl_ok(ctx);) {
    for (const uint64_t key = pairs.at[i].key;
         i < pairs.size && pairs.at[i].key == key && pl_tick(ctx, 5); i++)
      pl_keep(ctx, &takers,
              pl_has_value(ctx, pl_operand(n, (uint32_t)pairs.at[i].value), pl_signed_value(key)));
    pl_add_part(d, pl_count_compare(ctx, takers.at, takers.size,
                                    values == n->length ? RELATION_EQ : RELATION_LE, 1,
                                    ENCODING_AUTO));
    pl_drop_from(ctx, &takers, 0);
  }
  RELEASE(ctx, takers, pairs);
}

// If the end of a task could overflow, each pair gets a disequality instead.
static void add_tasks(decomposition *d, const node *n) {
  context *const ctx = d->encoder->sink.ctx;
  given_task *const tasks = NEW(ctx, given_task, n->length);
  bool ends_fit = true;
  for (uint32_t i = 0; tasks && i < n->length; i++) {
    tasks[i] = (given_task){REF_TRUE, {pl_operand(n, i)}, {pl_integer_constant(1)}};
    ends_fit &= pl_high(ctx, pl_operand(n, i)) < INT64_MAX;
  }
  if (tasks && ends_fit) pl_add_part(d, pl_no_overlap(ctx, tasks, n->length));
  for (uint32_t i = 0; !ends_fit && i < n->length; i++)
    for (uint32_t k = 0; k < i && pl_tick(ctx, 10); k++)
      pl_add_part(d, pl_integer_compare(ctx, pl_operand(n, k), RELATION_NE, pl_operand(n, i),
                                        ENCODING_AUTO));
  pl_free(ctx, tasks);
}

// In clauses, comparing two order-encoded items costs as much as the direct encoding of one.
static void decompose(decomposition *d, const node *n) {
  const wide total = total_size(d->encoder->sink.ctx, n->list->items, n->length);
  if (total <= (wide)n->length * (MAX_ORDER_ENCODED + 1))
    add_values(d, n, (size_t)total);
  else
    add_tasks(d, n);
}

static bool translate(translator *t, decomposition *d, const node *n) {
  const wide total = total_size(pl_context_of(t), n->list->items, n->length);
  const size_t allowed = literal_budget(total, n->length);
  if (allowed) add_values(d, n, allowed);
  if (allowed < total) add_tasks(d, n);

  // Tasks get a greedy search strategy. A large direct encoding gains as much from it.
  const bool is_greedy = total > CHEAP_LITERALS && allowed == total && d->guard == LIT_FALSE;
  for (uint32_t i = 0; is_greedy && i < n->length; i++)
    PUSH(pl_context_of(t), t->starts, pl_operand(n, i));
  return true;
}

static bool ends_earlier(const void *highs, uint32_t a, uint32_t b) {
  return ((const int64_t *)highs)[a] < ((const int64_t *)highs)[b];
}

// Whether the intervals have distinct values. Each value goes to the interval that ends first.
static bool has_matching(context *ctx, const int64_t *lows, const int64_t *highs, uint32_t count) {
  keyed *const order = pl_spend(ctx, 5 * (size_t)count) ? NEW(ctx, keyed, count) : NULL;
  if (!order) return false;
  for (uint32_t i = 0; i < count; i++) order[i] = (keyed){pl_signed_key(lows[i]), i};
  pl_sort(ctx, order, count);

  index_array open = {0};
  const heap by_end = {&open, ends_earlier, highs};
  uint32_t matched = 0;
  for (wide value = 0, next = 0; matched < count; matched++, value++) {
    if (!open.size) value = lows[order[next].value];
    while (next < count && lows[order[next].value] <= value)
      pl_heap_push(ctx, by_end, (uint32_t)order[next++].value);
    if (!open.size || !pl_ok(ctx) || highs[pl_heap_pop(by_end)] < value) break;
  }
  RELEASE(ctx, open);
  pl_free(ctx, order);
  return matched == count;
}

static bool check(model *m, const node *n, const int64_t *values) {
  return has_matching(m->object.ctx, values, values, n->length);
}

static void print(printer *p, const node *n) {
  pl_print_operands(p, "all_different({", n, 0, n->length, "})");
}

// This counts the items that repeat a value.
static int64_t violation(context *ctx, const node *n, const int64_t *values) {
  keyed *const order = pl_spend(ctx, 5 * (size_t)n->length) ? NEW(ctx, keyed, n->length) : NULL;
  if (!order) return 1;
  for (uint32_t i = 0; i < n->length; i++) order[i].key = pl_signed_key(values[i]);
  pl_sort(ctx, order, n->length);
  int64_t repeats = 0;
  for (uint32_t i = 1; i < n->length; i++) repeats += order[i].key == order[i - 1].key;
  pl_free(ctx, order);
  return repeats;
}

// Gecode knows the first name, but has no reified form of it.
static void write_call(predicate_call *call, const node *n) {
  call->name = call->must_hold ? "all_different_int" : "plsat_all_different";
  pl_pass_operands(call, "x", AS_INTEGER, n, 0, 1, n->length);
}

static const global_kind kind = GLOBAL_KIND("all_different", print, check, decompose, translate,
                                            violation, pl_declare_distinct, write_call);

// It folds to a constant if the items are constants, or if their bounds alone rule it out.
ref pl_all_different(context *ctx, const integer *items, size_t count) {
  global_builder b = {0};
  pl_add_operands(ctx, &b, items, count);
  int64_t *const highs = count > 1 ? NEW(ctx, int64_t, count) : NULL;
  if (!highs) return pl_build_global(ctx, &b, NULL);

  for (size_t i = 0; i < count; i++) highs[i] = pl_high(ctx, items[i]);
  const int64_t *const lows = (const int64_t *)b.words.at + WORD_OPERANDS;
  pl_add_condition(ctx, &b, pl_truth(has_matching(ctx, lows, highs, (uint32_t)count)));
  pl_free(ctx, highs);
  const wide total = total_size(ctx, b.atoms.at, count);
  b.value_literals = (uint32_t)(literal_budget(total, count) / count);
  return pl_build_global(ctx, &b, total > count ? &kind : NULL);
}
