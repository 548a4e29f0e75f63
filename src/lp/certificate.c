#include "lp/certificate.h"

#include "lp/basis.h"

#include <math.h>

enum {
  PRECISION = 76, // bits of a multiplier: well past a double's 53
  WIDEST = 122,   // bits of any sum, which leaves a `wide` room for a few of them
};

// The multipliers of a combination of rows: `sign` times these.
typedef struct {
  const double *by_row;
  double sign;
} combination;

// Only an equation may have a negative multiplier.
static double multiplier_of(const simplex *lp, combination c, size_t i) {
  const double multiplier = c.sign * c.by_row[i];
  const bool is_allowed = multiplier > 0 || (multiplier < 0 && lp->rows.at[i].is_equation);
  return is_allowed ? multiplier : 0; // This covers NaN too.
}

static void add_row(const simplex *lp, const lp_row *r, wide factor, certificate *out) {
  const entry *const terms = pl_row_entries(lp, r);
  out->bound += factor * r->bound;
  for (size_t e = 0; e < r->size; e++)
    out->reduced[terms[e].index] -= factor * terms[e].coefficient;
  pl_tick_within(lp->ctx, 2 + r->size / 3);
}

// Subtracts the rows from the costs, or from zero. Multipliers that would overflow are left out.
static void combine(const simplex *lp, combination c, bool with_costs, certificate *out) {
  const size_t count = lp->rows.size;
  const double scale = with_costs ? lp->cost_scale : 1;
  double reach = 1 + (with_costs ? lp->cost_reach : 0);
  for (size_t i = 0; i < count; i++)
    reach += fabs(multiplier_of(lp, c, i)) * scale * lp->rows.at[i].scale * lp->rows.at[i].reach;

  const bool fits = reach < ldexp(1, WIDEST);
  out->shift = fits ? (unsigned)(WIDEST - 1 - MAX(ilogb(reach), WIDEST - 1 - PRECISION)) : 0;
  out->bound = 0;
  for (uint32_t j = 0; j < lp->width; j++)
    out->reduced[j] = with_costs ? lp->columns[j].cost * ((wide)1 << out->shift) : 0;

  const double unit = ldexp(scale, (int)out->shift);
  for (size_t i = 0; i < count && fits; i++) {
    const lp_row *const r = &lp->rows.at[i];
    const double multiplier = multiplier_of(lp, c, i);
    if (multiplier != 0) add_row(lp, r, (wide)(multiplier * unit * r->scale), out);
  }

  for (uint32_t j = 0; j < lp->width; j++) {
    const lp_column *const column = &lp->columns[j];
    const double end = out->reduced[j] < 0 ? column->high : column->low;
    if (end > 0) out->bound += out->reduced[j] * (int64_t)(end * column->unit);
  }
  pl_tick_within(lp->ctx, (lp->width + count) / 2);
}

void pl_certify_bound(const simplex *lp, certificate *out) {
  const double *const duals =
      lp->is_factored && pl_ok(lp->ctx) ? pl_basis_plain_duals(lp) : lp->reduced.at + lp->width;
  combine(lp, (combination){duals, 1}, true, out);
}

// This is a Farkas proof: the failed pivot's rows give a zero objective a positive lower bound.
bool pl_certify_infeasible(const simplex *lp, certificate *scratch) {
  combine(lp, (combination){lp->rates.at + lp->width, -1}, false, scratch);
  return scratch->bound > 0;
}
