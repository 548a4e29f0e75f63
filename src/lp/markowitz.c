#include "lp/markowitz.h"

#include "base/task.h"

#include <math.h>

// Threshold pivoting: a pivot is at least this part of its column's largest entry.
static const double least_share = 0.1;
// Rows have length 1, so these are relative: a pivot that small is noise, and so is such an entry.
static const double least_pivot = 1e-9, negligible = 1e-14;

enum { COLUMNS_SEARCHED = 4 }; // more hardly lessen the fill (Zlatev, 1980)

typedef struct active_row {
  index_array columns; // it may still list some that are done
  uint32_t size;
  bool is_done;
  double multiplier; // of the pivot's row, during one step; otherwise 0
  uint32_t seen_in;  // the column that was last found to have it, from 1
} active_row;

typedef struct active_column {
  nonzero_array entries;
  uint32_t previous, next; // These link the columns of one size, from 1.
  bool is_done;
} active_column;

typedef struct {
  uint32_t row, column;
} position;

bool pl_eliminator_begin(context *ctx, eliminator *e, uint32_t size) {
  e->lower.size = e->upper.size = e->diagonal.size = e->order.size = e->pivot_rows.size = 0;
  e->shortest.size = e->singletons.size = 0;
  if (!EXTEND(ctx, e->rows, size) || !EXTEND(ctx, e->diagonal, size) ||
      !EXTEND(ctx, e->shortest, (size_t)size + 1) || !RESERVE(ctx, e->order, size))
    return false;
  for (active_row *r = e->rows.at; size && r < e->rows.at + size; r++) {
    r->columns.size = 0;
    *r = (active_row){.columns = r->columns};
  }
  return true;
}

static void settle_row(eliminator *e, uint32_t row, double pivot) {
  e->rows.at[row].is_done = true;
  e->diagonal.at[row] = pivot;
  e->order.at[e->order.size++] = row;
}

void pl_eliminator_add_unit(eliminator *e, uint32_t row) { settle_row(e, row, 1); }

void pl_eliminator_add_column(context *ctx, eliminator *e) {
  if (!EXTEND(ctx, e->columns, e->pivot_rows.size + 1)) return;
  active_column *const c = &e->columns.at[e->pivot_rows.size];
  c->entries.size = 0;
  c->is_done = false;
  PUSH(ctx, e->pivot_rows, NO_PIVOT);
}

static void insert(context *ctx, eliminator *e, position at, double value) {
  active_row *const r = &e->rows.at[at.row];
  PUSH(ctx, e->columns.at[at.column].entries, (nonzero){at.row, value});
  PUSH(ctx, r->columns, at.column);
  r->size++;
}

void pl_eliminator_add_entry(context *ctx, eliminator *e, uint32_t row, double value) {
  if (!pl_ok(ctx)) return;
  const uint32_t column = (uint32_t)e->pivot_rows.size - 1;
  if (e->rows.at[row].is_done)
    PUSH(ctx, e->upper, (triplet){row, column, value});
  else
    insert(ctx, e, (position){row, column}, value);
}

static void enlist(eliminator *e, uint32_t column) {
  active_column *const c = &e->columns.at[column];
  uint32_t *const first = &e->shortest.at[c->entries.size];
  c->previous = 0;
  c->next = *first;
  if (c->next) e->columns.at[c->next - 1].previous = column + 1;
  *first = column + 1;
}

static void unlist(eliminator *e, uint32_t column) {
  const active_column *const c = &e->columns.at[column];
  if (c->next) e->columns.at[c->next - 1].previous = c->previous;
  if (c->previous)
    e->columns.at[c->previous - 1].next = c->next;
  else
    e->shortest.at[c->entries.size] = c->next;
}

// Returns the shortest row whose entry is large enough, or NO_PIVOT if all entries are noise.
static uint32_t best_row(const eliminator *e, uint32_t column) {
  const nonzero_array *const entries = &e->columns.at[column].entries;
  double largest = 0;
  for (size_t i = 0; i < entries->size; i++) largest = MAX(largest, fabs(entries->at[i].value));

  uint32_t best = NO_PIVOT;
  for (size_t i = 0; i < entries->size && largest > least_pivot; i++) {
    const nonzero x = entries->at[i];
    if (fabs(x.value) < least_share * largest) continue;
    if (best == NO_PIVOT || e->rows.at[x.index].size < e->rows.at[best].size) best = x.index;
  }
  return best;
}

// A singleton column or row makes no fill-in. Some column must be left.
static position choose_pivot(eliminator *e, size_t *work) {
  while (!e->shortest.at[0] && !e->shortest.at[1] && e->singletons.size) {
    const active_row *const r = &e->rows.at[POP(e->singletons)];
    if (r->is_done || r->size != 1) continue;
    const uint32_t *column = r->columns.at;
    while (e->columns.at[*column].is_done) column++;
    const uint32_t row = best_row(e, *column);
    if (row == NO_PIVOT || e->rows.at[row].size == 1) return (position){row, *column};
  }

  position best = {0};
  size_t least_fill = SIZE_MAX, searched = 0;
  for (size_t size = 0; size < e->shortest.size && !searched; size++) {
    for (uint32_t c = e->shortest.at[size]; c && least_fill && searched < COLUMNS_SEARCHED;
         c = e->columns.at[c - 1].next, searched++) {
      const position here = {best_row(e, c - 1), c - 1};
      const size_t fill = here.row == NO_PIVOT ? 0 : (size - 1) * (e->rows.at[here.row].size - 1);
      if (fill < least_fill) best = here;
      least_fill = MIN(fill, least_fill);
      *work += 2 * size;
    }
  }
  assert(searched);
  return best;
}

// Takes the row's entry out of the column, and gives its value.
static double extract(nonzero_array *entries, uint32_t row) {
  nonzero *x = entries->at;
  while (x->index != row) x++;
  const double value = x->value;
  *x = POP(*entries);
  return value;
}

// Subtracts the multiples of the pivot's row from one column.
static void update_column(context *ctx, eliminator *e, position at, const nonzero_array *below) {
  nonzero_array *const entries = &e->columns.at[at.column].entries;
  unlist(e, at.column);
  const double value = extract(entries, at.row);
  if (fabs(value) > negligible) PUSH(ctx, e->upper, (triplet){at.row, at.column, value});

  if (below->size && fabs(value) > negligible) {
    size_t shared = 0;
    for (size_t i = 0; i < entries->size; i++) {
      active_row *const r = &e->rows.at[entries->at[i].index];
      entries->at[i].value -= r->multiplier * value;
      shared += r->multiplier != 0;
      r->seen_in = at.column + 1;
    }
    for (size_t i = 0; i < below->size && shared < below->size; i++) {
      const active_row *const r = &e->rows.at[below->at[i].index];
      if (r->seen_in != at.column + 1)
        insert(ctx, e, (position){below->at[i].index, at.column}, -r->multiplier * value);
    }
  }
  enlist(e, at.column);
}

static size_t eliminate_with(context *ctx, eliminator *e, position pivot) {
  nonzero_array *const below = &e->columns.at[pivot.column].entries;
  const double value = extract(below, pivot.row);
  settle_row(e, pivot.row, value);
  e->pivot_rows.at[pivot.column] = pivot.row;
  for (size_t i = 0; i < below->size; i++) {
    const nonzero x = below->at[i];
    e->rows.at[x.index].multiplier = x.value / value;
    if (fabs(x.value) > negligible)
      PUSH(ctx, e->lower, (triplet){x.index, pivot.row, x.value / value});
  }

  size_t work = 0;
  const index_array *const across = &e->rows.at[pivot.row].columns;
  for (size_t i = 0; i < across->size && pl_ok(ctx); i++) {
    if (e->columns.at[across->at[i]].is_done) continue;
    update_column(ctx, e, (position){pivot.row, across->at[i]}, below);
    work += 8 + 2 * e->columns.at[across->at[i]].entries.size;
  }
  return work;
}

// Removes a finished column from its rows, whether or not it had a pivot.
static void leave_rows(context *ctx, eliminator *e, const nonzero_array *entries) {
  for (size_t i = 0; i < entries->size; i++) {
    active_row *const r = &e->rows.at[entries->at[i].index];
    r->multiplier = 0;
    if (--r->size == 1) PUSH(ctx, e->singletons, entries->at[i].index);
  }
}

static void finish(eliminator *e) {
  for (uint32_t row = 0; row < e->diagonal.size; row++)
    if (!e->rows.at[row].is_done) settle_row(e, row, 1);
  size_t kept = 0;
  for (size_t i = 0; i < e->upper.size; i++) {
    triplet t = e->upper.at[i];
    t.column = e->pivot_rows.at[t.column];
    if (t.column != NO_PIVOT) e->upper.at[kept++] = t;
  }
  e->upper.size = kept;
}

bool pl_eliminate(context *ctx, eliminator *e, size_t most) {
  if (!pl_ok(ctx)) return false;
  for (uint32_t column = 0; column < e->pivot_rows.size; column++) enlist(e, column);
  for (uint32_t row = 0; row < e->diagonal.size; row++)
    if (e->rows.at[row].size == 1) PUSH(ctx, e->singletons, row);

  for (size_t left = e->pivot_rows.size; left; left--) {
    size_t work = 30;
    const position pivot = choose_pivot(e, &work);
    unlist(e, pivot.column);
    e->columns.at[pivot.column].is_done = true;
    if (pivot.row != NO_PIVOT) work += eliminate_with(ctx, e, pivot);
    leave_rows(ctx, e, &e->columns.at[pivot.column].entries);
    if (!pl_tick(ctx, work / 8) || !pl_ok(ctx) || e->lower.size + e->upper.size > most)
      return false;
  }
  finish(e);
  return true;
}

void pl_eliminator_free(context *ctx, eliminator *e) {
  for (size_t i = 0; i < e->rows.size; i++) RELEASE(ctx, e->rows.at[i].columns);
  for (size_t i = 0; i < e->columns.size; i++) RELEASE(ctx, e->columns.at[i].entries);
  RELEASE(ctx, e->lower, e->upper, e->diagonal, e->order, e->pivot_rows);
  RELEASE(ctx, e->rows, e->columns, e->shortest, e->singletons);
}
