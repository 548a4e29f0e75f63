// The node's data are tuples of constants. In the support encoding each value of an item needs a
// tuple that has it, so unit propagation removes every unsupported value (Bacchus, 2007). With two
// items a support is a value of the other item, and the tuples need no literals.
#include "constraints/one_of.h"

#include "base/sort.h"
#include "formula/predicate.h"
#include "formula/print.h"
#include "model/translate/terms.h"

#include <string.h>

static size_t row_count(const node *n) { return pl_data_count(n) / n->length; }

static ref matches(context *ctx, const node *n, size_t row, uint32_t column) {
  return pl_has_value(ctx, pl_operand(n, column), pl_data(n)[row * n->length + column]);
}

// Pins the support that each row gives to its value in the column.
static void list_supports(context *ctx, const node *n, uint32_t column, ref_array *supports) {
  ref_array cells = {0};
  for (size_t row = 0; row < row_count(n) && pl_ok(ctx); row++) {
    for (uint32_t k = 0; k < n->length && pl_tick(ctx, 5); k++)
      if (n->length != 2 || k != column) pl_keep(ctx, &cells, matches(ctx, n, row, k));
    pl_keep(ctx, supports, cells.size == 1 ? cells.at[0] : pl_all(ctx, cells.at, cells.size));
    pl_drop_from(ctx, &cells, 0);
  }
  RELEASE(ctx, cells);
}

// Sorts the items, and pins in `out` the disjunction of the formulas of each run of equal keys. A
// value is an index into `formulas`. Only the first item of each run is kept.
static void join_runs(context *ctx, keyed_array *items, const ref *formulas, ref_array *out) {
  ref_array run = {0};
  size_t runs = 0;
  pl_sort_within(ctx, items->at, items->size);
  for (size_t i = 0; i < items->size && pl_tick(ctx, 2); i++) {
    if (!run.size) items->at[runs++] = items->at[i];
    PUSH(ctx, run, formulas[items->at[i].value]);
    if (i + 1 < items->size && items->at[i + 1].key == items->at[i].key) continue;
    pl_keep(ctx, out, pl_any(ctx, run.at, run.size));
    run.size = 0;
  }
  items->size = pl_ok(ctx) ? runs : 0;
  RELEASE(ctx, run);
}

// Values that have the same supports form a group, and share one implication.
static void add_column(decomposition *d, const node *n, uint32_t column, const ref *supports) {
  context *const ctx = d->encoder->sink.ctx;
  keyed_array order = {0};
  ref_array supported = {0}, taken = {0}, groups = {0}; // The first two are by value.
  for (size_t row = 0; row < row_count(n) && pl_tick(ctx, 1); row++)
    PUSH(ctx, order, (keyed){pl_signed_key(pl_data(n)[row * n->length + column]), row});
  join_runs(ctx, &order, supports, &supported);

  sparse first_with = {0}; // by formula: the first value that it supports, from 1
  for (uint32_t i = 0; i < order.size && pl_tick(ctx, 5); i++) {
    cell *const first = pl_cell(ctx, &first_with, supported.at[i].code);
    if (!first->value) first->value = i + 1;
    pl_keep(ctx, &taken, matches(ctx, n, order.at[i].value, column));
    order.at[i] = (keyed){first->value - 1, i};
  }
  join_runs(ctx, &order, taken.at, &groups);
  for (size_t i = 0; i < order.size && pl_tick(ctx, 5); i++)
    pl_add_part(d, pl_implies(ctx, groups.at[i], supported.at[order.at[i].key]));
  pl_add_part(d, pl_any(ctx, groups.at, groups.size));

  pl_sparse_free(ctx, &first_with);
  RELEASE(ctx, order);
  pl_drop_all(ctx, &supported);
  pl_drop_all(ctx, &taken);
  pl_drop_all(ctx, &groups);
}

static void decompose(decomposition *d, const node *n) {
  context *const ctx = d->encoder->sink.ctx;
  ref_array supports = {0};
  for (uint32_t column = 0; column < n->length && pl_ok(ctx); column++) {
    if (n->length == 2) pl_drop_from(ctx, &supports, 0);
    if (!supports.size) list_supports(ctx, n, column, &supports);
    add_column(d, n, column, supports.at);
  }
  pl_drop_all(ctx, &supports);
}

static bool check(model *m, const node *n, const int64_t *values) {
  for (size_t at = 0; at < pl_data_count(n) && pl_spend(m->object.ctx, 1); at += n->length)
    if (!memcmp(pl_data(n) + at, values, n->length * sizeof *values)) return true;
  return false;
}

// This is the Hamming distance to the nearest tuple.
static int64_t violation(context *ctx, const node *n, const int64_t *values) {
  uint32_t nearest = n->length;
  for (size_t at = 0; at < pl_data_count(n) && nearest && pl_spend(ctx, 1); at += n->length) {
    uint32_t distance = 0;
    for (uint32_t k = 0; k < n->length && distance < nearest; k++)
      distance += pl_data(n)[at + k] != values[k];
    nearest = distance;
  }
  return nearest;
}

static void print(printer *p, const node *n) {
  pl_print_operands(p, "one_of({", n, 0, n->length, "}, {...})");
}

static void write_call(predicate_call *call, const node *n) {
  call->name = "plsat_table_int";
  pl_pass_operands(call, "x", AS_INTEGER, n, 0, 1, n->length);
  pl_pass_numbers(call, "t", pl_data(n), pl_data_count(n));
}

static const global_kind kind = GLOBAL_KIND("one_of", print, check, decompose,
                                            pl_prefer_decomposition, violation, NULL, write_call);

// Tuples that are not all constants make an ordinary formula.
static ref any_equal(context *ctx, const integer *items, size_t count, const integer *tuples,
                     size_t rows) {
  ref *const equal = NEW(ctx, ref, rows + count);
  if (!equal) return REF_FALSE;
  for (size_t row = 0; row < rows && pl_ok(ctx); row++) {
    for (size_t k = 0; k < count; k++)
      equal[rows + k] =
          pl_integer_compare(ctx, items[k], RELATION_EQ, tuples[row * count + k], ENCODING_AUTO);
    equal[row] = pl_all(ctx, equal + rows, count);
  }
  const ref any = pl_any(ctx, equal, rows);
  pl_free(ctx, equal);
  return any;
}

// Tuples outside the items' bounds are dropped.
ref pl_one_of(context *ctx, const integer *items, size_t count, const integer *tuples,
              size_t rows) {
  for (size_t i = 0; i < rows * count; i++)
    if (!pl_is_fixed(tuples[i]) || !pl_is_false(tuples[i].undefined))
      return any_equal(ctx, items, count, tuples, rows);

  global_builder b = {0};
  pl_add_operands(ctx, &b, items, count);
  for (const integer *tuple = tuples; rows-- && pl_spend(ctx, 1 + count); tuple += count) {
    size_t k = 0;
    while (k < count && tuple[k].low >= items[k].low && tuple[k].low <= pl_high(ctx, items[k])) k++;
    if (k < count) continue;
    for (k = 0; k < count; k++) pl_add_data(ctx, &b, &tuple[k].low, 1);
    b.value_literals++;
  }
  bool is_constant = true;
  for (size_t k = 0; k < count; k++) is_constant &= pl_is_fixed(items[k]);
  pl_add_condition(ctx, &b, pl_truth(b.value_literals));
  return pl_build_global(ctx, &b, is_constant ? NULL : &kind);
}
