#include "lp/basis.h"

#include <float.h>
#include <math.h>

static const double negligible = 1e-11; // rows have length 1, so a smaller multiplier is noise

void pl_basis_add_column(const simplex *lp, uint32_t variable, double factor, double *vector) {
  if (variable >= lp->width) {
    vector[variable - lp->width] += factor;
    return;
  }
  const nonzero_array *const entries = &lp->columns[variable].entries;
  for (size_t e = 0; e < entries->size; e++)
    vector[entries->at[e].index] -= factor * entries->at[e].value;
  pl_tick_within(lp->ctx, 1 + entries->size / 8);
}

static void subtract_row(const simplex *lp, size_t row, double factor, double *by_column) {
  const lp_row *const r = &lp->rows.at[row];
  const nonzero *const scaled = lp->scaled.at;
  for (size_t e = r->first; e < r->first + r->size; e++)
    by_column[scaled[e].index] -= factor * scaled[e].value;
  pl_tick_within(lp->ctx, 1 + r->size / 10);
}

// Computes the reduced costs. Cost shifting repairs a dual that rounding has made negative.
static void price(simplex *lp) {
  double *const duals = lp->spare.at, *const reduced = lp->reduced.at;
  for (size_t i = 0; i < lp->rows.size; i++)
    duals[i] = -lp->variables.at[lp->places.at[i].variable].priced;
  pl_factors_solve_transposed(lp->ctx, &lp->factors, duals);

  for (uint32_t j = 0; j < lp->width; j++) reduced[j] = lp->variables.at[j].priced;
  for (size_t i = 0; i < lp->rows.size; i++) {
    lp_variable *const excess = &lp->variables.at[lp->width + i];
    if (duals[i] != 0) subtract_row(lp, i, duals[i], reduced);
    if (pl_is_tight(lp, i) && !lp->rows.at[i].is_equation)
      excess->priced = MAX(excess->priced, -duals[i]);
    reduced[lp->width + i] = pl_is_tight(lp, i) ? excess->priced + duals[i] : 0;
  }
  pl_tick_within(lp->ctx, (lp->width + 2 * lp->rows.size) / 6);
}

static void state_basis(simplex *lp) {
  eliminator *const e = &lp->eliminator;
  if (!pl_eliminator_begin(lp->ctx, e, (uint32_t)lp->rows.size)) return;
  for (uint32_t i = 0; i < lp->rows.size; i++)
    if (!pl_is_tight(lp, i)) pl_eliminator_add_unit(e, i);
  for (uint32_t j = 0; j < lp->width; j++) {
    if (!pl_is_basic(lp, j)) continue;
    const nonzero_array *const entries = &lp->columns[j].entries;
    pl_eliminator_add_column(lp->ctx, e);
    for (size_t k = 0; k < entries->size; k++)
      pl_eliminator_add_entry(lp->ctx, e, entries->at[k].index, -entries->at[k].value);
    pl_tick_within(lp->ctx, 2 + entries->size / 2);
  }
  pl_tick_within(lp->ctx, lp->rows.size + lp->width / 8);
}

// A column takes the place of its pivot's row, and every other row's slack variable is basic.
static void assign_places(simplex *lp) {
  for (uint32_t i = 0; i < lp->rows.size; i++) {
    lp->places.at[i].variable = lp->width + i;
    lp->variables.at[lp->width + i].place = (int32_t)i;
  }
  for (uint32_t j = 0, next = 0; j < lp->width; j++) {
    if (!pl_is_basic(lp, j)) continue;
    const uint32_t row = lp->eliminator.pivot_rows.at[next++];
    lp->variables.at[j].place = row == NO_PIVOT ? NOT_BASIC : (int32_t)row;
    if (row == NO_PIVOT) continue;
    lp->places.at[row].variable = j;
    lp->variables.at[lp->width + row].place = NOT_BASIC;
  }
}

bool pl_basis_factor(simplex *lp) {
  context *const ctx = lp->ctx;
  if (lp->is_factored || !pl_ok(ctx)) return pl_ok(ctx);
  const uint64_t start = pl_work_done(ctx);
  state_basis(lp);
  if (!pl_eliminate(ctx, &lp->eliminator, pl_tuning(ctx)->lp.largest_factors)) return false;
  pl_factors_load(ctx, &lp->factors, &lp->eliminator);
  if (!pl_ok(ctx)) return false;

  assign_places(lp);
  price(lp);
  lp->is_factored = true;
  lp->factoring = pl_work_done(ctx) - start;
  lp->spent_on_changes = 0;
  return true;
}

void pl_basis_align(simplex *lp) {
  double *const values = lp->spare.at;
  for (size_t i = 0; i < lp->rows.size; i++) {
    const lp_row *const r = &lp->rows.at[i];
    values[i] = -(double)r->bound * r->scale;
    lp->ways.at[lp->width + i] = (int8_t)(pl_is_tight(lp, i) && !r->is_equation);
  }

  for (uint32_t j = 0; j < lp->width; j++) {
    lp_column *const c = &lp->columns[j];
    const double reduced = lp->reduced.at[j];
    lp->ways.at[j] = 0;
    if (pl_is_basic(lp, j)) continue;
    const bool is_high = fabs(reduced) > DUAL_SLACK ? reduced < 0 : 2 * c->value > c->low + c->high;
    c->value = is_high ? c->high : c->low;
    if (c->low < c->high) lp->ways.at[j] = is_high ? -1 : 1;
    if (c->value != 0) pl_basis_add_column(lp, j, -c->value, values);
  }

  pl_factors_solve(lp->ctx, &lp->factors, values);
  for (size_t i = 0; i < lp->rows.size; i++) {
    pl_basis_seat(lp, (uint32_t)i, lp->places.at[i].variable);
    lp->places.at[i].value = values[i];
  }
  pl_tick_within(lp->ctx, lp->width / 3 + lp->rows.size / 2);
}

void pl_basis_seat(simplex *lp, uint32_t place, uint32_t variable) {
  lp_place seated = {.variable = variable};
  if (variable < lp->width) {
    const lp_column *const c = &lp->columns[variable];
    seated = (lp_place){c->value, c->low, c->high, variable};
  } else if (!lp->rows.at[variable - lp->width].is_equation) {
    seated.high = INFINITY;
  }
  lp->places.at[place] = seated;
  lp->variables.at[variable].place = (int32_t)place;
}

void pl_basis_publish(simplex *lp) {
  for (size_t i = 0; i < lp->rows.size; i++)
    if (lp->places.at[i].variable < lp->width)
      lp->columns[lp->places.at[i].variable].value = lp->places.at[i].value;
  pl_tick_within(lp->ctx, lp->rows.size / 8);
}

// A touched column never holds an exact zero, which distinguishes it from the others.
static void touch_row(simplex *lp, const lp_row *r, double factor) {
  double *const rates = lp->rates.at;
  for (size_t e = r->first; e < r->first + r->size; e++) {
    const nonzero x = lp->scaled.at[e];
    if (rates[x.index] == 0) lp->touched.at[lp->touched.size++] = x.index;
    rates[x.index] -= factor * x.value;
    if (rates[x.index] == 0) rates[x.index] = DBL_MIN;
  }
  pl_tick_within(lp->ctx, 1 + r->size / 3);
}

void pl_basis_express(simplex *lp, uint32_t place, double sign) {
  double *const rates = lp->rates.at, *const inverse = pl_cleared(&lp->inverse_row);
  while (lp->touched.size) rates[POP(lp->touched)] = 0;
  inverse[place] = 1;
  pl_factors_solve_transposed(lp->ctx, &lp->factors, inverse);

  size_t entries = 0;
  for (uint32_t i = 0; i < lp->rows.size; i++) {
    if (fabs(inverse[i]) < negligible) continue;
    rates[lp->width + i] = -sign * inverse[i];
    lp->touched.at[lp->touched.size++] = lp->width + i;
    entries += lp->rows.at[i].size;
  }

  // Tracking the nonzeros costs three times as much for each entry as a dense pass for each column.
  const bool is_sparse = 3 * entries < lp->width;
  for (size_t t = 0, rows = lp->touched.size; t < rows; t++) {
    const uint32_t excess = lp->touched.at[t];
    if (is_sparse)
      touch_row(lp, &lp->rows.at[excess - lp->width], rates[excess]);
    else
      subtract_row(lp, excess - lp->width, rates[excess], rates);
  }

  size_t count = lp->touched.size;
  for (uint32_t j = 0; !is_sparse && j < lp->width; j++) {
    lp->touched.at[count] = j;
    count += rates[j] != 0;
  }
  lp->touched.size = count;
  pl_tick_within(lp->ctx, (lp->rows.size + (is_sparse ? count : lp->width)) / 6);
}

const double *pl_basis_plain_duals(const simplex *lp) {
  double *const duals = lp->spare.at;
  for (size_t i = 0; i < lp->rows.size; i++) {
    const uint32_t v = lp->places.at[i].variable;
    duals[i] =
        v < lp->width ? -(double)lp->columns[v].cost * lp->columns[v].unit / lp->cost_scale : 0;
  }
  pl_factors_solve_transposed(lp->ctx, &lp->factors, duals);
  return duals;
}
