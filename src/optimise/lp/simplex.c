#include "optimise/lp/simplex.h"

#include "base/numbers.h"
#include "optimise/lp/basis.h"
#include "optimise/lp/steepness.h"

#include <math.h>
#include <string.h>

// The usual tolerances of the method in double precision, for rows of length 1 and costs near 1.
static const double feasible = 1e-7, smallest_pivot = 1e-7, dual_slack = 1e-9;

// A wide column is scaled down to about this. So the tolerances are relative to its range, and a
// model behaves the same when its constants are multiplied.
enum { SCALED_BITS = 10 };

static double unit_for(double span) { return ldexp(1, MAX(ilogb(span) - SCALED_BITS, 0)); }

// Ties between costs make the method stall, so each is moved a little: over its column's range by
// far less than 1. On a wide column that would be lost in the tolerance, so there it is more.
static void perturb_costs(simplex *lp) {
  const double fine = MIN(1e-5, 1e-2 / lp->cost_scale / sqrt(lp->width));
  uint64_t random = 0;
  for (lp_column *c = lp->columns; c < lp->columns + lp->width; c++) {
    c->high = c->span / c->unit;
    const double noise = MAX(fine, 100 * dual_slack * (c->high - 1));
    lp->is_coarse |= noise > fine;
    c->priced = c->reduced = (double)c->cost * c->unit / lp->cost_scale +
                             noise * (0.5 + pl_random_below(&random, 1 << 20) / 2e6) / c->high;
    c->value = c->priced < 0 ? c->high : 0;
  }
}

bool pl_simplex_init(context *ctx, simplex *lp, const int64_t *costs, const double *spans,
                     uint32_t width) {
  *lp = (simplex){.ctx = ctx, .largest = pl_tuning(ctx)->lp.largest_basis};
  const size_t most = (size_t)width + 1;
  lp->columns = TAKE(ctx, lp->memory, lp_column, width);
  lp->tight = TAKE(ctx, lp->memory, uint32_t, most);
  lp->basic = TAKE(ctx, lp->memory, uint32_t, most);
  lp->nonzero = TAKE(ctx, lp->memory, uint32_t, most);
  lp->dual = TAKE(ctx, lp->memory, double, most);
  lp->plain_dual = TAKE(ctx, lp->memory, double, most);
  lp->by_row = TAKE(ctx, lp->memory, double, most);
  lp->by_column = TAKE(ctx, lp->memory, double, most);
  lp->direction = TAKE(ctx, lp->memory, double, most);
  if (!pl_ok(ctx) || !RESERVE(ctx, lp->touched, most) || !RESERVE(ctx, lp->breakpoints, 2 * most))
    return false;

  lp->width = width;
  double total = 0, priced = 0;
  for (uint32_t j = 0; j < width; j++) {
    const double span = spans ? spans[j] : 1;
    lp->columns[j] =
        (lp_column){.cost = costs[j], .unit = unit_for(span), .span = span, .place = NOT_BASIC};
    total += fabs((double)costs[j]) * lp->columns[j].unit;
    lp->cost_reach += fabs((double)costs[j]) * span;
    priced += costs[j] != 0;
  }

  lp->cost_scale = priced > 0 ? total / priced : 1;
  perturb_costs(lp);
  return true;
}

void pl_simplex_free(simplex *lp) {
  context *const ctx = lp->ctx;
  if (!ctx) return;
  for (uint32_t j = 0; j < lp->width; j++) RELEASE(ctx, lp->columns[j].entries);
  RELEASE(ctx, lp->rows);
  RELEASE(ctx, lp->entries);
  RELEASE(ctx, lp->touched);
  RELEASE(ctx, lp->breakpoints);
  pl_free(ctx, lp->inverse);
  pl_pool_free(ctx, &lp->memory);
}

static void list_in_columns(simplex *lp, uint32_t index) {
  const lp_row *const r = &lp->rows.at[index];
  for (const entry *e = pl_row_entries(lp, r); e < pl_row_entries(lp, r) + r->size; e++)
    PUSH(lp->ctx, lp->columns[e->index].entries, (entry){index, e->scaled, e->coefficient});
  pl_spend(lp->ctx, r->size);
}

void pl_simplex_add_row(simplex *lp, const entry *entries, size_t size, int64_t bound) {
  double length = 0, reach = fabs((double)bound);
  for (size_t e = 0; e < size; e++) {
    const lp_column *const c = &lp->columns[entries[e].index];
    const double step = (double)entries[e].coefficient * c->unit;
    length += step * step;
    reach += fabs((double)entries[e].coefficient) * c->span;
  }

  lp_row r = {.first = lp->entries.size,
              .size = size,
              .bound = bound,
              .scale = 1 / sqrt(MAX(length, 1)),
              .reach = reach,
              .weight = 1,
              .place = NOT_BASIC};
  r.excess = -(double)bound * r.scale;

  for (size_t e = 0; e < size; e++) {
    const double scaled =
        (double)entries[e].coefficient * lp->columns[entries[e].index].unit * r.scale;
    if (!PUSH(lp->ctx, lp->entries, (entry){entries[e].index, scaled, entries[e].coefficient}))
      return;
    r.excess += scaled * lp->columns[entries[e].index].value;
  }
  if (PUSH(lp->ctx, lp->rows, r)) list_in_columns(lp, (uint32_t)lp->rows.size - 1);
}

void pl_simplex_purge(simplex *lp) {
  uint32_t kept = 0;
  size_t used = 0;
  for (uint32_t j = 0; j < lp->width; j++) lp->columns[j].entries.size = 0;
  for (size_t i = 0; i < lp->rows.size; i++) {
    lp_row r = lp->rows.at[i];
    if (r.place == NOT_BASIC && ++r.idle > pl_tuning(lp->ctx)->lp.idle_purges) continue;
    memmove(lp->entries.at + used, pl_row_entries(lp, &r), r.size * sizeof(entry));
    r.first = used;
    used += r.size;
    if (r.place != NOT_BASIC) lp->tight[r.place] = kept;
    lp->rows.at[kept] = r;
    list_in_columns(lp, kept++);
  }
  lp->rows.size = kept;
  lp->entries.size = used;
}

void pl_simplex_restart(simplex *lp) {
  for (size_t i = 0; i < lp->rows.size; i++) lp->rows.at[i].idle = UINT32_MAX - 1;
  pl_simplex_purge(lp);
  pl_basis_reset(lp);
}

double pl_simplex_objective(const simplex *lp) {
  double total = 0;
  for (const lp_column *c = lp->columns; c < lp->columns + lp->width; c++)
    total += (lp->is_coarse ? (double)c->cost * c->unit : c->priced * lp->cost_scale) * c->value;
  pl_spend(lp->ctx, lp->width / 8);
  return total;
}

// Puts each non-basic column at the bound that its reduced cost favours.
static void align_columns(simplex *lp) {
  for (uint32_t j = 0; j < lp->width; j++) {
    const lp_column *const c = &lp->columns[j];
    const bool high =
        fabs(c->reduced) > dual_slack ? c->reduced < 0 : 2 * c->value > c->low + c->high;
    const double wanted = high ? c->high : c->low;
    if (c->place == NOT_BASIC && c->value != wanted) pl_basis_move(lp, j, wanted);
  }
  pl_spend(lp->ctx, lp->width / 4);
  pl_basis_settle(lp);
}

// A row that is short, or a basic column out of bounds (then `bound` has it, with the sign that
// makes it too low).
typedef struct {
  int32_t row;
  entry bound;
} violation;

static double shortfall(const simplex *lp, const violation *v) {
  if (v->row != NOT_BASIC) return -lp->rows.at[v->row].excess;
  const lp_column *const c = &lp->columns[v->bound.index];
  return v->bound.scaled > 0 ? c->low - c->value : c->value - c->high;
}

static bool is_steeper(double missing, double weight, double worst) {
  return missing > feasible && missing * missing > worst * weight;
}

static bool find_violation(const simplex *lp, violation *v) {
  double worst = 0;
  for (size_t i = 0; i < lp->rows.size; i++) {
    const lp_row *const r = &lp->rows.at[i];
    if (!is_steeper(-r->excess, r->weight, worst) || r->place != NOT_BASIC) continue;
    worst = r->excess * r->excess / r->weight;
    v->row = (int32_t)i;
  }

  for (size_t k = 0; k < lp->size; k++) {
    const lp_column *const c = &lp->columns[lp->basic[k]];
    const double missing = MAX(c->low - c->value, c->value - c->high);
    if (!is_steeper(missing, c->weight, worst)) continue;
    worst = missing * missing / c->weight;
    *v = (violation){NOT_BASIC, {lp->basic[k], c->value < c->low ? 1 : -1, 0}};
  }
  pl_spend(lp->ctx, (lp->rows.size + 2 * (size_t)lp->size) / 8);
  return worst > 0;
}

// A breakpoint's value is a column, or `width` plus the place of a tight row.
static double rate_of(const simplex *lp, uint64_t point) {
  return point < lp->width ? fabs(lp->by_column[point]) : lp->by_row[point - lp->width];
}

static double price_of(const simplex *lp, uint64_t point) {
  if (point >= lp->width) return MAX(lp->dual[point - lp->width], 0);
  return MAX(lp->by_column[point] > 0 ? lp->columns[point].reduced : -lp->columns[point].reduced,
             0);
}

static void add_breakpoint(simplex *lp, uint64_t point, double limit) {
  const double ratio = price_of(lp, point) / rate_of(lp, point);
  if (ratio <= limit)
    lp->breakpoints.at[lp->breakpoints.size++] = (keyed){pl_real_key(ratio), point};
}

// Lists what could raise the expressed quantity, cheapest first, as far as the first tight row.
static void list_breakpoints(simplex *lp) {
  double limit = INFINITY;
  lp->breakpoints.size = 0;
  for (uint32_t i = 0; i < lp->size; i++)
    if (lp->by_row[i] > smallest_pivot)
      limit = MIN(limit, (MAX(lp->dual[i], 0) + dual_slack) / lp->by_row[i]);

  for (uint32_t i = 0; i < lp->size; i++)
    if (lp->by_row[i] > smallest_pivot) add_breakpoint(lp, (uint64_t)lp->width + i, limit);
  for (size_t t = 0; t < lp->touched.size; t++) {
    const uint32_t j = lp->touched.at[t];
    const lp_column *const c = &lp->columns[j];
    const double rate = c->value > c->low ? -lp->by_column[j] : lp->by_column[j];
    if (c->low < c->high && rate > smallest_pivot) add_breakpoint(lp, j, limit);
  }
  pl_sort(lp->ctx, lp->breakpoints.at, lp->breakpoints.size);
  pl_spend(lp->ctx, (lp->touched.size / 2 + lp->size / 4 + 5 * lp->breakpoints.size));
}

// Among the breakpoints that nearly tie with the one at `first`, the largest rate is the safest
// pivot (Harris, 1973).
static uint64_t safest_from(const simplex *lp, size_t first) {
  uint64_t best = lp->breakpoints.at[first].value;
  double limit = INFINITY;
  for (size_t i = first; i < lp->breakpoints.size; i++) {
    const uint64_t point = lp->breakpoints.at[i].value;
    const double price = price_of(lp, point), rate = rate_of(lp, point);
    if (!(price <= limit * rate)) break;
    limit = MIN(limit, (price + dual_slack) / rate);
    if (rate > rate_of(lp, best)) best = point;
  }
  return best;
}

// The bound-flipping ratio test (Fourer, 1994): a column that cannot make up the shortfall alone
// just goes to its other bound.
static bool choose_entering(simplex *lp, double missing, uint64_t *entering) {
  list_breakpoints(lp);
  const keyed *const points = lp->breakpoints.at;
  size_t flips = 0;
  for (; flips < lp->breakpoints.size && points[flips].value < lp->width; flips++) {
    const lp_column *const c = &lp->columns[points[flips].value];
    const double gain = rate_of(lp, points[flips].value) * (c->high - c->low);
    if (missing - gain <= feasible) break;
    missing -= gain;
  }
  if (flips == lp->breakpoints.size) return false;
  *entering = safest_from(lp, flips);

  for (size_t i = 0; i < flips; i++) {
    const lp_column *const c = &lp->columns[points[i].value];
    pl_basis_move(lp, (uint32_t)points[i].value, c->value > c->low ? c->low : c->high);
  }
  if (flips) pl_basis_settle(lp);
  return true;
}

static void pivot(simplex *lp, const violation *v, uint64_t entering) {
  const double step = price_of(lp, entering) / rate_of(lp, entering);
  for (size_t i = 0; i < lp->size; i++) lp->dual[i] -= step * lp->by_row[i];
  for (size_t t = 0; t < lp->touched.size; t++)
    lp->columns[lp->touched.at[t]].reduced -= step * lp->by_column[lp->touched.at[t]];

  const bool column_enters = entering < lp->width;
  const double weight = pl_measure_overlaps(lp, v->row != NOT_BASIC), rate = rate_of(lp, entering);
  double *const freed = column_enters ? &lp->columns[entering].weight
                                      : &lp->rows.at[lp->tight[entering - lp->width]].weight;
  const uint32_t place =
      column_enters ? pl_basis_admit(lp, (uint32_t)entering) : (uint32_t)(entering - lp->width);
  if (column_enters)
    lp->columns[entering].reduced = 0;
  else
    lp->rows.at[lp->tight[place]].place = NOT_BASIC;
  pl_basis_replace(lp, place, shortfall(lp, v));
  pl_update_weights(lp, place, weight);
  *freed = pl_plausible_weight(weight / (rate * rate));
  if (v->row != NOT_BASIC) {
    lp->tight[place] = (uint32_t)v->row;
    lp->dual[place] = step;
    lp->rows.at[v->row].place = (int32_t)place;
    lp->rows.at[v->row].idle = 0;
    return;
  }

  lp_column *const leaving = &lp->columns[v->bound.index];
  pl_basis_drop(lp, place, v->bound.index);
  leaving->reduced = step * v->bound.scaled;
  leaving->value = v->bound.scaled > 0 ? leaving->low : leaving->high;
}

lp_state pl_simplex_solve(simplex *lp, double cutoff, uint64_t pivots) {
  const tuning *const tuned = pl_tuning(lp->ctx);
  align_columns(lp);
  for (uint64_t done = 0; pl_tick(lp->ctx, 5); done++) {
    violation v = {0};
    if (!find_violation(lp, &v)) return LP_OPTIMAL;
    if (done % tuned->lp.check_cutoff_every == 1 && pl_simplex_objective(lp) > cutoff)
      return LP_CUT_OFF;
    if (done >= pivots) return LP_UNFINISHED;
    if (!pl_basis_reserve(lp)) return LP_TOO_LARGE;

    lp->raised_row = v.row;
    if (v.row == NOT_BASIC)
      pl_basis_express(lp, &v.bound, 1);
    else
      pl_basis_express(lp, pl_row_entries(lp, &lp->rows.at[v.row]), lp->rows.at[v.row].size);
    uint64_t entering = 0;
    if (!choose_entering(lp, shortfall(lp, &v), &entering)) return LP_INFEASIBLE;
    pivot(lp, &v, entering);

    if (++lp->pivots % tuned->lp.refresh_every) continue;
    if (!pl_basis_refresh(lp)) pl_basis_reset(lp);
    align_columns(lp);
  }
  return LP_UNFINISHED;
}
