#include "lp/simplex.h"

#include "base/numbers.h"
#include "lp/basis.h"

#include <math.h>

// A wide column is scaled down to about this. So the tolerances are relative to its range, and a
// model behaves the same when its constants are multiplied.
enum { SCALED_BITS = 10 };

static double unit_for(double span) { return ldexp(1, MAX(ilogb(span) - SCALED_BITS, 0)); }

// Cost perturbation prevents stalling on ties. Each cost moves by a tiny part of itself and of a
// `typical` one, but by more than the tolerance over its column's range.
static void perturb_costs(simplex *lp, double typical) {
  const double share = 1e-6;
  uint64_t random = 0;
  for (lp_column *c = lp->columns; c < lp->columns + lp->width; c++) {
    c->high = c->span / c->unit;
    const double size = (fabs((double)c->cost) * c->unit + typical) / lp->cost_scale;
    const double noise = MAX(share * size, 100 * DUAL_SLACK * c->high);
    const double priced = (double)c->cost * c->unit / lp->cost_scale +
                          noise * (0.5 + pl_random_below(&random, 1 << 20) / 2e6) / c->high;
    lp->variables.at[c - lp->columns] = (lp_variable){priced, 1, NOT_BASIC};
    lp->reduced.at[c - lp->columns] = priced;
    c->value = priced < 0 ? c->high : 0;
  }
}

// Gives each array its size for that many rows.
static bool make_room(simplex *lp, size_t rows) {
  context *const ctx = lp->ctx;
  const size_t variables = lp->width + rows;
  return EXTEND(ctx, lp->variables, variables) && EXTEND(ctx, lp->reduced, variables) &&
         EXTEND(ctx, lp->rates, variables) && EXTEND(ctx, lp->ways, variables) &&
         RESERVE(ctx, lp->touched, variables + 1) && RESERVE(ctx, lp->breakpoints, variables + 1) &&
         RESERVE(ctx, lp->rows, rows) && EXTEND(ctx, lp->places, rows) &&
         EXTEND(ctx, lp->inverse_row, rows) && EXTEND(ctx, lp->inverse_column, rows) &&
         EXTEND(ctx, lp->spare, rows);
}

bool pl_simplex_init(context *ctx, simplex *lp, const int64_t *costs, const double *spans,
                     uint32_t width) {
  *lp = (simplex){.ctx = ctx};
  lp->columns = TAKE(ctx, lp->memory, lp_column, width);
  if (!lp->columns) return false;
  lp->width = width;
  if (!make_room(lp, 0)) return false;

  double total = 0, logarithms = 0, priced = 0;
  for (uint32_t j = 0; j < width; j++) {
    const double span = spans[j];
    lp->columns[j] = (lp_column){.cost = costs[j], .unit = unit_for(span), .span = span};
    total += fabs((double)costs[j]) * lp->columns[j].unit;
    lp->cost_reach += fabs((double)costs[j]) * span;
    if (costs[j]) logarithms += log2(fabs((double)costs[j]) * lp->columns[j].unit);
    priced += costs[j] != 0;
  }

  lp->cost_scale = priced > 0 ? total / priced : 1;
  perturb_costs(lp, exp2(logarithms / MAX(priced, 1)));
  return true;
}

void pl_simplex_free(simplex *lp) {
  context *const ctx = lp->ctx;
  if (!ctx) return;
  for (uint32_t j = 0; j < lp->width; j++) RELEASE(ctx, lp->columns[j].entries);
  RELEASE(ctx, lp->rows, lp->entries, lp->scaled, lp->variables, lp->reduced);
  RELEASE(ctx, lp->rates, lp->ways, lp->touched, lp->places, lp->breakpoints);
  RELEASE(ctx, lp->inverse_row, lp->inverse_column, lp->spare);
  pl_eliminator_free(ctx, &lp->eliminator);
  pl_factors_free(ctx, &lp->factors);
  pl_pool_free(ctx, &lp->memory);
}

// A row may have a column twice, as when its condition is also one of its terms. A column lists
// each row once, which the factorisation relies on.
static void list_in_columns(simplex *lp, uint32_t index) {
  const lp_row *const r = &lp->rows.at[index];
  for (size_t e = r->first; e < r->first + r->size; e++) {
    nonzero_array *const own = &lp->columns[lp->scaled.at[e].index].entries;
    if (own->size && LAST(*own).index == index)
      LAST(*own).value += lp->scaled.at[e].value;
    else
      PUSH(lp->ctx, *own, (nonzero){index, lp->scaled.at[e].value});
  }
  pl_tick_within(lp->ctx, r->size);
}

// The new row's slack variable is basic.
static void extend_basis(simplex *lp, uint32_t index) {
  const lp_row *const r = &lp->rows.at[index];
  lp->variables.at[lp->width + index] = (lp_variable){0, 1, (int32_t)index};
  lp->places.at[index].variable = lp->width + index;
  lp->is_factored &= lp->factors.changes.steps.size < pl_tuning(lp->ctx)->lp.most_changes;
  if (!lp->is_factored) return;

  pl_factors_add_row(lp->ctx, &lp->factors, index);
  for (size_t e = r->first; e < r->first + r->size; e++) {
    const nonzero x = lp->scaled.at[e];
    const int32_t place = lp->variables.at[x.index].place;
    if (place != NOT_BASIC)
      pl_factors_add_entry(lp->ctx, &lp->factors, (nonzero){(uint32_t)place, -x.value});
  }
}

lp_row *pl_simplex_add_row(simplex *lp, const entry *entries, size_t size, int64_t bound) {
  const size_t first = lp->entries.size;
  const uint32_t index = (uint32_t)lp->rows.size;
  if (!make_room(lp, (size_t)index + 1) || !RESERVE(lp->ctx, lp->scaled, first + size) ||
      !APPEND(lp->ctx, lp->entries, entries, size))
    return NULL;

  double length = 0, reach = fabs((double)bound);
  for (size_t e = 0; e < size; e++) {
    const lp_column *const c = &lp->columns[entries[e].index];
    const double step = (double)entries[e].coefficient * c->unit;
    lp->scaled.at[lp->scaled.size++] = (nonzero){entries[e].index, step};
    length += step * step;
    reach += fabs((double)entries[e].coefficient) * c->span;
  }
  const double scale = 1 / sqrt(MAX(length, 1));
  for (size_t e = first; e < first + size; e++) lp->scaled.at[e].value *= scale;

  lp->rows.at[lp->rows.size++] = (lp_row){first, size, bound, scale, reach};
  list_in_columns(lp, index);
  extend_basis(lp, index);
  return pl_ok(lp->ctx) ? &lp->rows.at[index] : NULL;
}

static bool is_stale(const simplex *lp, size_t row) {
  return lp->rows.at[row].idle > pl_tuning(lp->ctx)->lp.idle_purges && !pl_is_tight(lp, row);
}

static void drop_stale_rows(simplex *lp) {
  uint32_t kept = 0;
  size_t used = 0;
  while (lp->touched.size) lp->rates.at[POP(lp->touched)] = 0;
  for (uint32_t j = 0; j < lp->width; j++) lp->columns[j].entries.size = 0;
  for (size_t i = 0; i < lp->rows.size; i++) {
    if (is_stale(lp, i)) continue;
    lp_row r = lp->rows.at[i];
    for (size_t e = 0; e < r.size; e++) {
      lp->entries.at[used + e] = lp->entries.at[r.first + e];
      lp->scaled.at[used + e] = lp->scaled.at[r.first + e];
    }
    r.first = used;
    used += r.size;
    lp->variables.at[lp->width + kept] = lp->variables.at[lp->width + i];
    lp->reduced.at[lp->width + kept] = lp->reduced.at[lp->width + i];
    lp->rows.at[kept] = r;
    list_in_columns(lp, kept++);
  }

  lp->entries.size = lp->scaled.size = used;
  lp->rows.size = lp->places.size = kept;
  lp->inverse_row.size = lp->inverse_column.size = lp->spare.size = kept;
  lp->variables.size = lp->reduced.size = lp->rates.size = lp->ways.size = (size_t)lp->width + kept;
  lp->is_factored = false;
}

void pl_simplex_purge(simplex *lp) {
  bool has_stale = false;
  for (size_t i = 0; i < lp->rows.size; i++) {
    lp->rows.at[i].idle += !pl_is_tight(lp, i);
    has_stale |= is_stale(lp, i);
  }
  if (has_stale) drop_stale_rows(lp);
}

void pl_simplex_restart(simplex *lp) {
  for (size_t i = 0; i < lp->rows.size; i++) lp->rows.at[i].idle = UINT32_MAX;
  drop_stale_rows(lp);
  for (uint32_t j = 0; j < lp->width; j++) lp->variables.at[j].place = NOT_BASIC;
  for (size_t i = 0; i < lp->rows.size; i++) {
    lp->rows.at[i].idle = 0;
    lp->variables.at[lp->width + i] = (lp_variable){0, 1, (int32_t)i};
  }
}

double pl_simplex_objective(const simplex *lp) {
  double total = 0;
  for (uint32_t j = 0; j < lp->width; j++)
    total += (double)lp->columns[j].cost * pl_column_value(lp, j);
  pl_tick_within(lp->ctx, lp->width / 8);
  return total;
}
