#include "local/expressions.h"

#include "base/numbers.h"
#include "local/piecewise.h"

#include <string.h>

// A maximum is a tree with this many operands at each node, so a change costs a few short scans.
enum { MAX_FAN_IN = 8 };

static bool fits(graph_builder *b, wide value) {
  b->is_too_large |= pl_magnitude(value) > LARGEST_LOCAL_VALUE;
  return pl_is_building(b);
}

static value_range summand_range(const invariant_graph *g, summand s) {
  const wide low = s.when || !s.of ? 0 : g->at.at[s.of].low;
  const wide high = s.when || !s.of ? s.of != 0 : g->at.at[s.of].high;
  return s.factor < 0 ? (value_range){s.factor * high, s.factor * low}
                      : (value_range){s.factor * low, s.factor * high};
}

value_range pl_expression_range(const invariant_graph *g, expression e) {
  const value_range own = summand_range(g, e.term);
  return (value_range){own.low + e.constant, own.high + e.constant};
}

expression pl_scale(graph_builder *b, expression e, wide factor, wide constant) {
  if (!fits(b, factor)) return (expression){0};
  const value_range own = summand_range(b->graph, e.term);
  constant += factor * e.constant;
  if (!fits(b, factor * e.term.factor) || !fits(b, constant) ||
      !fits(b, MAX(-own.low, own.high) * pl_magnitude(factor) + pl_magnitude(constant)))
    return (expression){0};
  if (!factor) return pl_constant_expression((int64_t)constant);
  return (expression){{(int64_t)factor * e.term.factor, e.term.of, e.term.when}, (int64_t)constant};
}

static uint32_t add_invariant(graph_builder *b, invariant_kind kind, value_range values) {
  invariant_graph *const g = b->graph;
  if (!fits(b, values.low) || !fits(b, values.high)) return 0;
  const size_t size = MAX(g->at.size, 1) + 1;
  b->is_too_large |= MAX(size, MAX(g->summands.size, g->operands.size)) > INT32_MAX;
  if (!EXTEND(g->ctx, g->details, size) || !EXTEND(g->ctx, g->at, size)) return 0;
  g->at.at[0].kind = INVARIANT_SOURCE;
  LAST(g->at) = (invariant){.value = (int64_t)values.low,
                            .low = (int64_t)values.low,
                            .high = (int64_t)values.high,
                            .kind = (uint8_t)kind};
  return (uint32_t)size - 1;
}

uint32_t pl_add_source(graph_builder *b, wide low, wide high) {
  return add_invariant(b, INVARIANT_SOURCE, (value_range){low, high});
}

void pl_add_to_sum(graph_builder *b, open_sum *sum, expression e, wide factor) {
  e = pl_scale(b, e, factor, 0);
  sum->constant += e.constant;
  if (e.term.of) PUSH(b->graph->ctx, b->pending, e.term);
}

// No partial sum may be too large either.
value_range pl_sum_range(graph_builder *b, open_sum sum) {
  value_range values = {sum.constant, sum.constant};
  wide magnitude = pl_magnitude(sum.constant);
  for (size_t i = sum.first; i < b->pending.size; i++) {
    const value_range own = summand_range(b->graph, b->pending.at[i]);
    values = (value_range){values.low + own.low, values.high + own.high};
    magnitude += MAX(-own.low, own.high);
  }
  pl_spend(b->graph->ctx, b->pending.size - sum.first);
  return fits(b, magnitude) ? values : (value_range){0, 0};
}

static void give_input(graph_builder *b, uint32_t index, open_sum sum) {
  invariant_graph *const g = b->graph;
  const size_t first = g->summands.size, count = b->pending.size - sum.first;
  b->pending.size = sum.first;
  if (!index || (count && !APPEND(g->ctx, g->summands, b->pending.at + sum.first, count))) return;
  invariant_details *const d = &g->details.at[index];
  d->first = (uint32_t)first;
  d->count = (uint32_t)count;
  g->at.at[index].input = d->constant = (int64_t)sum.constant;
  for (size_t i = first; i < first + count; i++)
    g->at.at[index].input += pl_summand_value(g, g->summands.at[i]);
}

static uint32_t add_function(graph_builder *b, open_sum sum, invariant_kind kind,
                             value_range values, const int64_t *table) {
  const uint32_t index = add_invariant(b, kind, values);
  give_input(b, index, sum);
  if (!pl_is_building(b)) return 0;
  invariant *const n = &b->graph->at.at[index];
  if (table) n->table = table;
  n->value = pl_apply(n, n->input);
  return index;
}

static uint32_t close_as(graph_builder *b, open_sum sum, invariant_kind kind, value_range values,
                         const int64_t *table) {
  piecewise_array functions = {0};
  if (pl_is_building(b) && b->pending.size > sum.first)
    b->pending.size = sum.first + pl_extract_ramps(b->graph, b->pending.at + sum.first,
                                                   b->pending.size - sum.first, &functions);
  for (size_t i = 0; i < functions.size; i++) {
    const piecewise_function f = functions.at[i];
    const uint32_t index = add_function(b, pl_sum_of(b, pl_expression_of(f.of)),
                                        INVARIANT_PIECEWISE, (value_range){0, f.rise}, f.table);
    pl_add_to_sum(b, &sum, pl_expression_of(index), f.sign);
    sum.constant += f.constant;
  }
  RELEASE(b->graph->ctx, functions);
  return add_function(b, sum, kind, values, table);
}

static expression fold_to(graph_builder *b, open_sum sum, wide value) {
  b->pending.size = sum.first;
  return pl_constant_expression((int64_t)value);
}

// Returns the expression "the invariant has this value", which is in its range.
static expression has_value(const invariant_graph *g, uint32_t index, wide value) {
  const invariant *const n = &g->at.at[index];
  if (n->high - n->low > 1) return (expression){{1, index, (uint32_t)(value - n->low + 1)}};
  return value == n->high ? (expression){{1, index}, -n->low} : (expression){{-1, index}, n->high};
}

// Returns the sum's only summand if it is plain, and `when` can name each value of its invariant.
static const summand *lone_summand(const graph_builder *b, open_sum sum) {
  if (b->pending.size != sum.first + 1 || LAST(b->pending).when) return NULL;
  const invariant *const n = &b->graph->at.at[LAST(b->pending).of];
  return n->high - n->low < INT32_MAX ? &LAST(b->pending) : NULL;
}

expression pl_clamp_sum(graph_builder *b, open_sum sum, wide low, wide high) {
  const value_range own = pl_sum_range(b, sum);
  const value_range values = {MIN(MAX(own.low, low), high), MIN(MAX(own.high, low), high)};
  if (values.low == values.high) return fold_to(b, sum, values.low);
  if (b->pending.size == sum.first + 1 && own.low >= low && own.high <= high)
    return (expression){POP(b->pending), (int64_t)sum.constant};

  // A threshold at either end of a range tests for one value.
  const summand *const lone = lone_summand(b, sum);
  if (lone && pl_magnitude(lone->factor) == 1 && values.high - values.low == 1 &&
      (values.low == own.low || values.high == own.high)) {
    const bool at_top = values.high == own.high;
    const invariant *const n = &b->graph->at.at[lone->of];
    const expression at_end =
        has_value(b->graph, lone->of, at_top == (lone->factor > 0) ? n->high : n->low);
    b->pending.size = sum.first;
    return at_top ? pl_scale(b, at_end, 1, values.low) : pl_scale(b, at_end, -1, values.high);
  }
  return pl_expression_of(close_as(b, sum, INVARIANT_CLAMP, values, NULL));
}

expression pl_sum_is_zero(graph_builder *b, open_sum sum) {
  const value_range own = pl_sum_range(b, sum);
  if (own.low > 0 || own.high < 0 || own.low == own.high)
    return fold_to(b, sum, !own.low && !own.high);
  const summand *const lone = lone_summand(b, sum);
  if (!lone)
    return pl_expression_of(close_as(b, sum, INVARIANT_IS_ZERO, (value_range){0, 1}, NULL));
  if (sum.constant % lone->factor) return fold_to(b, sum, 0);
  b->pending.size = sum.first;
  return has_value(b->graph, lone->of, -sum.constant / lone->factor);
}

expression pl_sum_magnitude(graph_builder *b, open_sum sum) {
  const value_range own = pl_sum_range(b, sum);
  if (own.low >= 0 || own.high <= 0)
    return pl_scale(b, pl_close_sum(b, sum), own.low < 0 ? -1 : 1, 0);
  return pl_expression_of(
      close_as(b, sum, INVARIANT_ABS, (value_range){0, MAX(-own.low, own.high)}, NULL));
}

// Many look-ups often have the same table. One copy of it then stays in the cache.
static const int64_t *shared_table(graph_builder *b, const int64_t *table, size_t length) {
  enum { HASHES = 1 << 12 }; // A collision only costs a copy.
  context *const ctx = b->graph->ctx;
  uint64_t hash = length;
  for (size_t i = 0; i < length; i++) hash = 31 * hash + (uint64_t)table[i];
  cell *const place = pl_cell(ctx, &b->table_by_hash, (uint32_t)(pl_mix(hash) % HASHES));
  const int64_t *const known = place->value ? b->tables.at[place->value - 1] : NULL;
  if (known && (size_t)known[-1] == length && !memcmp(known, table, length * sizeof *table))
    return known;

  int64_t *const copy = TAKE(ctx, b->graph->owned, int64_t, length + 1);
  if (!copy || !PUSH(ctx, b->tables, copy + 1)) return NULL;
  copy[0] = (int64_t)length;
  place->value = (uint32_t)b->tables.size;
  return memcpy(copy + 1, table, length * sizeof *table);
}

expression pl_look_up(graph_builder *b, open_sum sum, const int64_t *table, size_t length) {
  int64_t low = table[0], high = table[0];
  for (size_t i = 1; i < length; i++) {
    low = MIN(low, table[i]);
    high = MAX(high, table[i]);
  }
  pl_spend(b->graph->ctx, length / 4);
  b->graph->table_entries += length;
  pl_sum_range(b, sum);
  const int64_t *const kept = pl_is_building(b) ? shared_table(b, table, length) : NULL;
  if (!kept || low == high) return fold_to(b, sum, fits(b, low) ? low : 0);
  return pl_expression_of(close_as(b, sum, INVARIANT_TABLE, (value_range){low, high}, kept));
}

static void make_hard(invariant_graph *g, uint32_t index) {
  if (index) g->at.at[index].is_hard = true;
}

// A limit that cannot be passed is moved out of the way, which shows the constraint's direction.
void pl_require_range(graph_builder *b, open_sum sum, wide low, wide high) {
  const value_range own = pl_sum_range(b, sum);
  const value_range limits = {low > own.low ? MIN(low, own.high + 1) : -LARGEST_LOCAL_VALUE,
                              high < own.high ? MAX(high, own.low - 1) : LARGEST_LOCAL_VALUE};
  if (own.low >= low && own.high <= high)
    b->pending.size = sum.first;
  else
    make_hard(b->graph, close_as(b, sum, INVARIANT_RANGE, limits, NULL));
}

void pl_require_nonzero(graph_builder *b, open_sum sum) {
  const value_range own = pl_sum_range(b, sum);
  if (own.low > 0 || own.high < 0)
    b->pending.size = sum.first;
  else
    make_hard(b->graph, close_as(b, sum, INVARIANT_NONZERO, (value_range){0, 1}, NULL));
}

uint32_t pl_add_goal(graph_builder *b, open_sum sum) {
  pl_sum_range(b, sum);
  return close_as(b, sum, INVARIANT_RANGE, (value_range){-LARGEST_LOCAL_VALUE, LARGEST_LOCAL_VALUE},
                  NULL);
}

static uint32_t add_operator(graph_builder *b, invariant_kind kind, value_range values,
                             const expression *operands, size_t count) {
  invariant_graph *const g = b->graph;
  const size_t first = g->operands.size;
  const uint32_t index = add_invariant(b, kind, values);
  if (!index || !APPEND(g->ctx, g->operands, operands, count)) return 0;
  g->details.at[index].first = (uint32_t)first;
  g->details.at[index].count = (uint32_t)count;
  if (kind < INVARIANT_ELEMENT) g->at.at[index].value = pl_compute(g, index);
  return index;
}

static value_range hull(const invariant_graph *g, const expression *operands, size_t count) {
  value_range values = pl_expression_range(g, operands[0]);
  for (size_t i = 1; i < count; i++) {
    const value_range own = pl_expression_range(g, operands[i]);
    values = (value_range){MIN(values.low, own.low), MAX(values.high, own.high)};
  }
  pl_spend(g->ctx, count);
  return values;
}

static expression greatest_of_few(graph_builder *b, const expression *operands, size_t count) {
  value_range values = hull(b->graph, operands, count);
  for (size_t i = 0; i < count; i++)
    values.low = MAX(values.low, pl_expression_range(b->graph, operands[i]).low);
  return count == 1 ? operands[0]
                    : pl_expression_of(add_operator(b, INVARIANT_MAX, values, operands, count));
}

expression pl_greatest(graph_builder *b, expression *operands, size_t count) {
  assert(count);
  while (count > 1 && pl_is_building(b)) {
    size_t made = 0;
    for (size_t i = 0; i < count; i += MAX_FAN_IN)
      operands[made++] = greatest_of_few(b, operands + i, MIN(count - i, MAX_FAN_IN));
    count = made;
  }
  return operands[0];
}

expression pl_combine(graph_builder *b, invariant_kind kind, expression x, expression y) {
  const value_range p = pl_expression_range(b->graph, x), q = pl_expression_range(b->graph, y);
  const wide largest = MAX(-p.low, p.high);
  value_range values = {-largest, largest};
  if (kind == INVARIANT_PRODUCT) {
    const wide corners[] = {p.low * q.low, p.low * q.high, p.high * q.low, p.high * q.high};
    values = (value_range){MIN(MIN(corners[0], corners[1]), MIN(corners[2], corners[3])),
                           MAX(MAX(corners[0], corners[1]), MAX(corners[2], corners[3]))};
  } else if (kind == INVARIANT_REMAINDER) {
    values = (value_range){MIN(q.low + 1, 0), MAX(q.high - 1, 0)};
  } else if (q.low > 0) {
    values = (value_range){pl_floor_divide(p.low, p.low < 0 ? q.low : q.high),
                           pl_floor_divide(p.high, p.high < 0 ? q.high : q.low)};
  }
  return pl_expression_of(add_operator(b, kind, values, (const expression[]){x, y}, 2));
}

// Elements that follow one another often have the same items, and then share one list of them.
expression pl_select_item(graph_builder *b, expression index, const expression *items,
                          size_t count) {
  invariant_graph *const g = b->graph;
  if (!index.term.of) return items[MIN(MAX(index.constant, 0), (int64_t)count - 1)];
  const uint32_t made = add_operator(b, INVARIANT_ELEMENT, hull(g, items, count), &index, 1);
  if (!made) return (expression){0};
  const invariant_details *const last = &g->details.at[b->last_element];
  invariant_details *const d = &g->details.at[made];
  const bool is_shared = last->items == count &&
                         !memcmp(g->operands.at + last->first_item, items, count * sizeof *items);
  d->first_item = is_shared ? last->first_item : (uint32_t)g->operands.size;
  d->items = (uint32_t)count;
  if (!is_shared && !APPEND(g->ctx, g->operands, items, count)) return (expression){0};
  b->last_element = made;
  g->at.at[made].input = pl_selected_item(g, made);
  g->at.at[made].value = pl_compute(g, made);
  return pl_expression_of(made);
}

uint32_t pl_add_external(graph_builder *b, external *owner, const expression *operands,
                         size_t count) {
  const uint32_t index =
      add_operator(b, INVARIANT_EXTERNAL, (value_range){0, MOST_VIOLATION}, operands, count);
  if (index) b->graph->at.at[index].owner = owner;
  return index;
}

uint32_t pl_add_scatter(graph_builder *b, const expression *operands, const int64_t *weights,
                        size_t count, invariant_kind kind, value_range range) {
  invariant_graph *const g = b->graph;
  const value_range values = hull(g, operands, count);
  const uint32_t index = add_operator(b, INVARIANT_SCATTER, values, operands, count);
  for (wide value = values.low; value <= values.high && pl_is_building(b); value++) {
    const uint32_t bucket = add_invariant(b, kind, range);
    if (bucket) g->details.at[bucket].scatter = index;
    if (kind == INVARIANT_RANGE) make_hard(g, bucket);
  }
  wide total = 0;
  for (size_t i = 0; i < count; i++) total += weights[i];
  if (!fits(b, total)) return 0;

  g->at.at[index].weights = weights;
  for (size_t i = 0; i < count; i++)
    g->at.at[pl_bucket_of(g, index, pl_expression_value(g, operands[i]))].input += weights[i];
  for (invariant *n = g->at.at + index + 1; n < g->at.at + g->at.size; n++)
    n->value = pl_apply(n, n->input);
  pl_spend(g->ctx, 2 * (g->at.size - index));
  return index;
}

uint32_t pl_add_feedback(graph_builder *b, wide low, wide high) {
  const uint32_t index = add_invariant(b, INVARIANT_CLAMP, (value_range){low, high});
  if (index) b->graph->at.at[index].is_derived = true;
  return index;
}

// Others have read its value, so that changes only when the finished graph is first settled.
void pl_define_feedback(graph_builder *b, uint32_t index, expression e) {
  give_input(b, index, pl_sum_of(b, e));
}

void pl_builder_free(graph_builder *b) {
  RELEASE(b->graph->ctx, b->pending, b->tables);
  pl_sparse_free(b->graph->ctx, &b->table_by_hash);
}
