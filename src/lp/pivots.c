// A basic variable that is out of bounds leaves, chosen by dual steepest edge (Forrest and
// Goldfarb, 1992): its violation counts beside the length of its row of the inverse. The variable
// that makes up for it most cheaply enters. Koberstein's thesis (2005) describes all the steps.
#include "lp/pivots.h"

#include "lp/basis.h"

#include <math.h>

// The usual tolerances of the method in double precision, for rows of length 1.
static const double feasible = 1e-7, smallest_pivot = 1e-7;

typedef struct {
  uint32_t place, entering;
  double sign;  // 1 if the leaving variable is too low, and -1 if it is too high
  size_t flips; // so many of the first breakpoints go to their other bound
} exchange;

static double shortfall(const lp_place *p) { return MAX(p->low - p->value, p->value - p->high); }

static bool choose_leaving(const simplex *lp, exchange *x) {
  double worst = 0;
  for (uint32_t i = 0; i < lp->rows.size; i++) {
    const lp_place *const p = &lp->places.at[i];
    const double missing = shortfall(p);
    if (!(missing > feasible)) continue;
    const double weight = lp->variables.at[p->variable].weight;
    if (missing * missing <= worst * weight) continue;
    worst = missing * missing / weight;
    *x = (exchange){.place = i, .sign = p->value < p->low ? 1 : -1};
  }
  pl_tick_within(lp->ctx, lp->rows.size / 5);
  return worst > 0;
}

// For a nonbasic variable that leaves its bound, these give the effect on the row and on the cost.
static double rate_of(const simplex *lp, uint64_t v) { return lp->ways.at[v] * lp->rates.at[v]; }
static double price_of(const simplex *lp, uint64_t v) {
  return MAX(lp->ways.at[v] * lp->reduced.at[v], 0);
}

// The effect on the row if the variable flips to its other bound.
static double gain_of(const simplex *lp, uint64_t v) {
  if (v >= lp->width) return INFINITY;
  return rate_of(lp, v) * (lp->columns[v].high - lp->columns[v].low);
}

// Lists the breakpoints, cheapest first, until they make up the infeasibility. Sorting them all
// would cost more than the rest of the pivot, so the limit on the ratio grows in steps.
static void list_breakpoints(simplex *lp, double missing) {
  enum { GROWTH = 4 };
  keyed *const points = lp->breakpoints.at;
  size_t count = 0, taken = 0;
  for (size_t t = 0; t < lp->touched.size; t++) {
    points[count].value = lp->touched.at[t];
    count += rate_of(lp, lp->touched.at[t]) > smallest_pivot;
  }
  uint64_t next = UINT64_MAX;
  for (size_t i = 0; i < count; i++) {
    points[i].key = pl_real_key(price_of(lp, points[i].value) / rate_of(lp, points[i].value));
    next = MIN(next, points[i].key);
  }

  size_t work = lp->touched.size + 2 * count;
  for (; taken < count && missing > feasible; work += count - taken) {
    const uint64_t limit = MAX(next, pl_real_key(GROWTH * pl_real_value(next) + smallest_pivot));
    next = UINT64_MAX;
    for (size_t i = taken; i < count; i++) {
      const keyed point = points[i];
      if (point.key > limit) {
        next = MIN(next, point.key);
        continue;
      }
      missing -= gain_of(lp, point.value);
      points[i] = points[taken];
      points[taken++] = point;
    }
  }
  lp->breakpoints.size = taken;
  pl_sort_within(lp->ctx, points, taken);
  pl_tick_within(lp->ctx, work / 8 + 3 * taken);
}

// Among the breakpoints that nearly tie with the one at `first`, the largest rate is the safest
// pivot (Harris, 1973).
static uint32_t safest_from(const simplex *lp, size_t first) {
  uint64_t best = lp->breakpoints.at[first].value;
  double limit = INFINITY;
  for (size_t i = first; i < lp->breakpoints.size; i++) {
    const uint64_t v = lp->breakpoints.at[i].value;
    const double price = price_of(lp, v), rate = rate_of(lp, v);
    if (!(price <= limit * rate)) break;
    limit = MIN(limit, (price + DUAL_SLACK) / rate);
    if (rate > rate_of(lp, best)) best = v;
  }
  return (uint32_t)best;
}

// The bound-flipping ratio test (Fourer, 1994): a column that cannot make up the shortfall alone
// just goes to its other bound. False if all together cannot.
static bool choose_entering(simplex *lp, exchange *x) {
  double missing = shortfall(&lp->places.at[x->place]);
  list_breakpoints(lp, missing);
  for (x->flips = 0; x->flips < lp->breakpoints.size; x->flips++) {
    missing -= gain_of(lp, lp->breakpoints.at[x->flips].value);
    if (missing > feasible) continue;
    x->entering = safest_from(lp, x->flips);
    return true;
  }
  return false;
}

// The pivot is computed by its row and by its column, and the two differ once the factors drift.
static bool solve_entering(simplex *lp, const exchange *x) {
  double *const column = pl_cleared(&lp->inverse_column);
  pl_basis_add_column(lp, x->entering, 1, column);
  pl_factors_solve(lp->ctx, &lp->factors, column);
  const double by_row = -x->sign * lp->rates.at[x->entering];
  return fabs(column[x->place] - by_row) <= pl_tuning(lp->ctx)->lp.most_drift * fabs(by_row);
}

// Gives the rise in the objective.
static double flip_columns(simplex *lp, const exchange *x) {
  if (!x->flips) return 0;
  double *const moves = pl_cleared(&lp->spare), rise = 0;
  for (size_t i = 0; i < x->flips; i++) {
    const uint32_t j = (uint32_t)lp->breakpoints.at[i].value;
    lp_column *const c = &lp->columns[j];
    const double step = lp->ways.at[j] * (c->high - c->low);
    c->value = step > 0 ? c->high : c->low;
    lp->ways.at[j] = (int8_t)-lp->ways.at[j];
    rise += step * lp->reduced.at[j];
    pl_basis_add_column(lp, j, -step, moves);
  }
  pl_factors_solve(lp->ctx, &lp->factors, moves);
  for (size_t i = 0; i < lp->rows.size; i++) lp->places.at[i].value += moves[i];
  pl_tick_within(lp->ctx, lp->rows.size / 10);
  return rise;
}

// Rounding can take an updated weight to 0, or to infinity.
static double plausible(double weight) { return weight > 1e-4 ? MIN(weight, 1e12) : 1e-4; }

// Moves the basic variables as the entering one takes that step, and updates their weights.
static void move_basics(simplex *lp, const exchange *x, double step) {
  const double *const column = lp->inverse_column.at, scale = 1 / column[x->place];
  double *const overlaps = lp->inverse_row.at, weight = 0;
  for (size_t i = 0; i < lp->rows.size; i++) weight += overlaps[i] * overlaps[i];
  pl_factors_solve(lp->ctx, &lp->factors, overlaps);

  for (size_t i = 0; i < lp->rows.size; i++) {
    if (column[i] == 0) continue;
    lp_place *const p = &lp->places.at[i];
    double *const own = &lp->variables.at[p->variable].weight;
    const double rate = column[i] * scale;
    p->value -= step * column[i];
    *own = plausible(*own + rate * (rate * weight - 2 * overlaps[i]));
  }
  lp->variables.at[x->entering].weight = plausible(weight * scale * scale);
  pl_tick_within(lp->ctx, lp->rows.size / 3);
}

// Gives the rise in the objective.
static double pivot(simplex *lp, const exchange *x) {
  double rise = flip_columns(lp, x);
  const lp_place leaving = lp->places.at[x->place];
  const double bound = x->sign > 0 ? leaving.low : leaving.high;
  const double step = (leaving.value - bound) / lp->inverse_column.at[x->place];
  rise += step * lp->reduced.at[x->entering];
  move_basics(lp, x, step);

  const double dual_step = price_of(lp, x->entering) / rate_of(lp, x->entering);
  for (size_t t = 0; t < lp->touched.size; t++)
    lp->reduced.at[lp->touched.at[t]] -= dual_step * lp->rates.at[lp->touched.at[t]];
  lp->reduced.at[x->entering] = 0;
  lp->reduced.at[leaving.variable] = x->sign * dual_step;
  pl_tick_within(lp->ctx, lp->touched.size / 8);

  lp->variables.at[leaving.variable].place = NOT_BASIC;
  lp->ways.at[leaving.variable] = (int8_t)(leaving.low < leaving.high ? x->sign : 0);
  if (leaving.variable < lp->width)
    lp->columns[leaving.variable].value = bound;
  else
    lp->rows.at[leaving.variable - lp->width].idle = 0;
  pl_basis_seat(lp, x->place, x->entering);
  lp->places.at[x->place].value += step;
  lp->ways.at[x->entering] = 0;
  pl_factors_replace(lp->ctx, &lp->factors, x->place, lp->inverse_column.at, lp->rows.size);
  return rise;
}

// Each update slows every later pivot, so the basis is refactored once they have cost as much.
static bool are_factors_worn(simplex *lp) {
  const step_list *const changes = &lp->factors.changes;
  lp->spent_on_changes += (changes->nonzeros.size + 4 * changes->steps.size) / 4;
  return lp->spent_on_changes > lp->factoring ||
         changes->steps.size >= pl_tuning(lp->ctx)->lp.most_changes;
}

// It also returns LP_UNFINISHED when it is time to refactor. It counts the pivots down.
static lp_state iterate(simplex *lp, double cutoff, uint64_t *pivots) {
  double room = isfinite(cutoff) ? cutoff - pl_simplex_objective(lp) : cutoff;
  for (exchange x = {0}; lp->is_factored && pl_tick(lp->ctx, 10) && pl_ok(lp->ctx); --*pivots) {
    if (!choose_leaving(lp, &x)) return LP_OPTIMAL;
    if (room < 0) { // The running objective has the perturbed costs.
      pl_basis_publish(lp);
      room = cutoff - pl_simplex_objective(lp);
      if (room < 0) return LP_CUT_OFF;
    }
    if (!*pivots) break;

    pl_basis_express(lp, x.place, x.sign);
    if (!choose_entering(lp, &x)) return LP_INFEASIBLE;
    const bool is_accurate = solve_entering(lp, &x), is_fresh = !lp->factors.changes.steps.size;
    if (is_accurate || (is_fresh && lp->inverse_column.at[x.place] != 0)) {
      room -= lp->cost_scale * pivot(lp, &x);
      lp->pivots++;
    }
    lp->is_factored = is_accurate && !are_factors_worn(lp);
  }
  return LP_UNFINISHED;
}

lp_state pl_simplex_solve(simplex *lp, double cutoff, uint64_t pivots) {
  lp_state state = LP_UNFINISHED;
  do {
    if (!pl_basis_factor(lp)) return pl_ok(lp->ctx) ? LP_TOO_LARGE : LP_UNFINISHED;
    pl_basis_align(lp);
    pl_basis_publish(lp);
    state = iterate(lp, cutoff, &pivots);
    pl_basis_publish(lp);
  } while (!lp->is_factored);
  return state;
}
