// Each column is counted from the nearer end of its range. With a divisor d, and r for what is left
// of the bound b, each coefficient a becomes r * floor(a / d) + min(a mod d, r), and b becomes
// r * ceil(b / d). So 3x + 5y >= 7, over 5, gives 2x + 2y >= 4.
#include "lp/rounding.h"

#include "base/wide.h"

#include <math.h>

static int64_t span_of(const simplex *lp, entry e) { return (int64_t)lp->columns[e.index].span; }
static double value_of(const simplex *lp, entry e) { return pl_column_value(lp, e.index); }
static bool counts_down(const simplex *lp, entry e) {
  return 2 * value_of(lp, e) > lp->columns[e.index].span;
}

static int64_t round_coefficient(int64_t a, int64_t divisor, int64_t rest) {
  const int64_t whole = a / divisor - (a % divisor < 0);
  return whole * rest + MIN(a - whole * divisor, rest);
}

// Coefficient tightening: no coefficient need exceed the cut's greatest violation. Returns the new
// bound.
static wide saturate(const simplex *lp, entry_array *cut, wide missing) {
  wide bound = missing;
  for (entry *e = cut->at; e < cut->at + cut->size; e++) {
    e->coefficient = (int64_t)MAX(MIN(e->coefficient, missing), -missing);
    bound += (wide)MIN(e->coefficient, 0) * span_of(lp, *e);
  }
  return bound;
}

// Leaves the cut's entries in `cut`, which has room for them. An empty cut says nothing.
static inequality round_row(const simplex *lp, inequality row, int64_t divisor, entry_array *cut) {
  wide bound = row.bound;
  for (const entry *e = row.entries; e < row.entries + row.size; e++)
    if (counts_down(lp, *e)) bound -= (wide)e->coefficient * span_of(lp, *e);
  const int64_t rest = (int64_t)(bound - pl_floor_divide(bound, divisor) * divisor);
  if (!rest) return (inequality){0};

  wide missing = pl_ceiling_divide(bound, divisor) * rest;
  cut->size = 0;
  for (const entry *e = row.entries; e < row.entries + row.size; e++) {
    const int64_t sign = counts_down(lp, *e) ? -1 : 1;
    const int64_t rounded = round_coefficient(sign * e->coefficient, divisor, rest);
    missing -= (wide)MIN(rounded, 0) * span_of(lp, *e);
    if (rounded) cut->at[cut->size++] = (entry){e->index, .coefficient = sign * rounded};
  }
  if (missing <= 0) return (inequality){0};

  bound = saturate(lp, cut, missing);
  return pl_fits(bound) ? (inequality){cut->at, cut->size, (int64_t)bound} : (inequality){0};
}

// Returns how far the present solution violates the row, and sets `length` to the row's norm.
static double shortfall(const simplex *lp, inequality row, double *length) {
  double missing = (double)row.bound, squares = 0;
  for (size_t i = 0; i < row.size; i++) {
    const lp_column *const c = &lp->columns[row.entries[i].index];
    const double step = (double)row.entries[i].coefficient * c->unit;
    missing -= step * c->value;
    squares += step * step;
  }
  *length = sqrt(MAX(squares, 1));
  return missing;
}

// The divisors worth trying are the coefficients of the columns that are strictly inside their
// ranges, if they exceed the row's slack.
bool pl_add_mir_cut(simplex *lp, inequality row, entry_array *scratch) {
  const tuning *const tuned = pl_tuning(lp->ctx);
  if (!RESERVE(lp->ctx, *scratch, row.size)) return false;
  double deepest = tuned->lp.least_cut_depth, length = 0;
  const double margin = deepest / 10, slack = -shortfall(lp, row, &length);
  pl_tick_within(lp->ctx, 1 + row.size / 2);

  int64_t best = 0;
  for (size_t i = 0, tried = 0; i < row.size && tried < tuned->lp.most_divisors; i++) {
    const entry e = row.entries[i];
    if (MIN(value_of(lp, e), (double)span_of(lp, e) - value_of(lp, e)) < margin) continue;
    tried++;
    int64_t divisor = MAX(e.coefficient, -e.coefficient);
    for (unsigned k = 0; k < tuned->lp.halvings && (double)divisor > MAX(slack, 1); k++) {
      const double missing = shortfall(lp, round_row(lp, row, divisor, scratch), &length);
      if (missing / length > deepest) best = divisor;
      deepest = MAX(deepest, missing / length);
      divisor /= 2;
      pl_tick_within(lp->ctx, 2 * row.size);
    }
  }
  if (!best) return false;

  const inequality cut = round_row(lp, row, best, scratch);
  pl_simplex_add_row(lp, cut.entries, cut.size, cut.bound);
  return true;
}
