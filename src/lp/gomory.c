// A tight row is an equation with a slack that is whole and not negative. So is any combination of
// them, and only the fractional parts of its numbers matter. The tableau suggests multipliers; they
// are rounded to multiples of 2^-64, and from there on all is exact, modulo 1. Inexact multipliers
// only make the cut shallower.
//
// With fractions f for the terms, each counted from a bound, and f0 for the constant, the cut is
//   the sum of min(f / f0, (1 - f) / (1 - f0)) * term >= 1.
#include "lp/gomory.h"

#include "lp/basis.h"

#include <math.h>

typedef uint64_t fraction; // of 2^64

enum {
  ONE_BITS = 60,  // This scale of the cut's right-hand side leaves room for thousands of rows.
  KEPT_BITS = 30, // of the largest coefficient, in the end
};

// Nearer to a whole number than this, the division by f0 would magnify rounding errors.
static const double least_fraction = 0.01;
// Terms that can add less than this share of the largest only blur the basis.
static const double negligible = 1e-5;

typedef struct {
  size_t first, size;
  int64_t bound;
  double depth;
} found_cut;

typedef struct {
  simplex *lp;
  fraction *multipliers; // by row
  fraction *fractions;   // by column
  wide *cut;             // by column, each counted from its nearer bound
  wide needed;
  entry_array entries; // of the cuts that have been found
  ARRAY(found_cut) found;
} separator;

static fraction fraction_of(double x) {
  const fraction size = (fraction)ldexp(fabs(x) - floor(fabs(x)), 64);
  return x < 0 ? 0 - size : size;
}

static bool counts_down(const lp_column *c) { return 2 * c->value > c->low + c->high; }
static int64_t start_of(const lp_column *c) {
  return (int64_t)((counts_down(c) ? c->high : c->low) * c->unit);
}

static wide weight_for(fraction f, fraction f0) {
  const wide above = f <= f0 ? f : 0 - f, below = f <= f0 ? f0 : 0 - f0;
  return ((above << ONE_BITS) + below - 1) / below;
}

// The combination of the tight rows that is the column's row of the tableau. Returns f0.
static fraction combine(separator *s, uint32_t column) {
  simplex *const lp = s->lp;
  pl_basis_express(lp, (uint32_t)lp->variables.at[column].place, 1);
  fraction constant = 0;
  for (uint32_t j = 0; j < lp->width; j++) s->fractions[j] = 0;
  for (size_t i = 0; i < lp->rows.size; i++) {
    const lp_row *const r = &lp->rows.at[i];
    const double multiplier = lp->rates.at[lp->width + i] * r->scale * lp->columns[column].unit;
    s->multipliers[i] = isfinite(multiplier) ? fraction_of(multiplier) : 0;
    constant += s->multipliers[i] * (fraction)r->bound;
    for (const entry *e = pl_row_entries(lp, r);
         s->multipliers[i] && e < pl_row_entries(lp, r) + r->size; e++)
      s->fractions[e->index] += s->multipliers[i] * (fraction)e->coefficient;
  }

  for (uint32_t j = 0; j < lp->width; j++) {
    constant -= s->fractions[j] * (fraction)start_of(&lp->columns[j]);
    if (counts_down(&lp->columns[j])) s->fractions[j] = 0 - s->fractions[j];
  }
  return constant;
}

// Substitutes each slack variable by its row. Returns false if the numbers could overflow.
static bool round_combination(separator *s, fraction f0) {
  const simplex *const lp = s->lp;
  double reach = 0;
  s->needed = (wide)1 << ONE_BITS;
  for (uint32_t j = 0; j < lp->width; j++)
    s->cut[j] = s->fractions[j] ? weight_for(s->fractions[j], f0) : 0;

  for (size_t i = 0; i < lp->rows.size; i++) {
    const lp_row *const r = &lp->rows.at[i];
    if (!s->multipliers[i] || r->is_equation) continue;
    const wide weight = weight_for(0 - s->multipliers[i], f0);
    if ((reach += (double)weight * r->reach) > 0x1p120) return false;

    s->needed += weight * r->bound;
    for (const entry *e = pl_row_entries(lp, r); e < pl_row_entries(lp, r) + r->size; e++) {
      const lp_column *const c = &lp->columns[e->index];
      s->needed -= weight * e->coefficient * start_of(c);
      s->cut[e->index] += weight * (counts_down(c) ? -e->coefficient : e->coefficient);
    }
    pl_tick_within(lp->ctx, r->size);
  }
  return true;
}

// Leaves out the negligible terms, and gives the greatest coefficient of the rest.
static wide sift(separator *s) {
  const simplex *const lp = s->lp;
  double largest = 0;
  for (uint32_t j = 0; j < lp->width; j++)
    if (lp->columns[j].low < lp->columns[j].high)
      largest = MAX(largest, fabs((double)s->cut[j]) * lp->columns[j].unit);

  wide greatest = 0;
  for (uint32_t j = 0; j < lp->width; j++) {
    const lp_column *const c = &lp->columns[j];
    if (s->cut[j] &&
        fabs((double)s->cut[j]) * c->unit * (c->high - c->low) <= negligible * largest) {
      s->needed -= MAX(s->cut[j], 0) * (int64_t)((c->high - c->low) * c->unit);
      s->cut[j] = 0;
    }
    greatest = MAX(greatest, pl_magnitude(s->cut[j]));
  }
  return greatest;
}

// Scales the cut down, rounding each side the safe way, and keeps it if it is deep and short.
static void keep(separator *s) {
  const simplex *const lp = s->lp;
  const tuning *const tuned = pl_tuning(lp->ctx);
  const wide divisor = (sift(s) >> KEPT_BITS) + 1;
  const size_t first = s->entries.size;
  wide needed = pl_ceiling_divide(s->needed, divisor);
  double total = 0, squares = 0;
  for (uint32_t j = 0; j < lp->width; j++) {
    const lp_column *const c = &lp->columns[j];
    const int64_t counted = s->cut[j] ? (int64_t)pl_ceiling_divide(s->cut[j], divisor) : 0;
    const int64_t coefficient = counts_down(c) ? -counted : counted;
    if (!coefficient) continue;
    needed += (wide)coefficient * start_of(c);
    total += (double)coefficient * c->unit * c->value;
    squares += pow((double)coefficient * c->unit, 2);
    PUSH(lp->ctx, s->entries, (entry){j, .coefficient = coefficient});
  }

  const size_t size = s->entries.size - first;
  const double depth = ((double)needed - total) / sqrt(MAX(squares, 1));
  if (size && size <= tuned->branch_and_cut.longest_cut && pl_fits(needed) &&
      depth > tuned->branch_and_cut.least_cut_depth)
    PUSH(lp->ctx, s->found, (found_cut){first, size, (int64_t)needed, depth});
  else
    s->entries.size = first;
}

// The columns that are basic and furthest from a whole number come first.
static void list_sources(const simplex *lp, keyed_array *sources) {
  for (uint32_t j = 0; j < lp->width; j++) {
    const double value = pl_column_value(lp, j), distance = fabs(value - round(value));
    if (distance > least_fraction && pl_is_basic(lp, j))
      PUSH(lp->ctx, *sources, (keyed){(uint64_t)(1e6 * (1 - distance)), j});
  }
  pl_sort_within(lp->ctx, sources->at, sources->size);
}

size_t pl_add_gomory_cuts(simplex *lp) {
  if (!pl_basis_factor(lp)) return 0;
  context *const ctx = lp->ctx;
  const size_t most = pl_tuning(ctx)->branch_and_cut.cuts_per_round;
  pool memory = {0};
  keyed_array order = {0};
  separator s = {lp, TAKE(ctx, memory, fraction, lp->rows.size),
                 TAKE(ctx, memory, fraction, lp->width), TAKE(ctx, memory, wide, lp->width)};
  list_sources(lp, &order);
  for (size_t i = 0;
       i < MIN(order.size, 2 * most) && pl_ok(ctx) && pl_tick(ctx, 3 * (size_t)lp->width); i++) {
    const fraction f0 = combine(&s, (uint32_t)order.at[i].value);
    if (ldexp((double)MIN(f0, 0 - f0), -64) > least_fraction && round_combination(&s, f0)) keep(&s);
  }

  order.size = 0;
  for (size_t i = 0; i < s.found.size; i++)
    PUSH(ctx, order, (keyed){(uint64_t)(1e9 / (1 + s.found.at[i].depth)), i});
  pl_sort_within(ctx, order.at, order.size);
  const size_t added = pl_ok(ctx) ? MIN(order.size, most) : 0;
  for (size_t i = 0; i < added && pl_ok(ctx); i++) {
    const found_cut r = s.found.at[order.at[i].value];
    lp_row *const cut = pl_simplex_add_row(lp, s.entries.at + r.first, r.size, r.bound);
    if (cut) cut->is_new_cut = true;
  }

  RELEASE(ctx, order, s.entries, s.found);
  pl_pool_free(ctx, &memory);
  return added;
}
