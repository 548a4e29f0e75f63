#include "optimise/lp/certificate.h"

#include "base/numbers.h"

#include <math.h>

// Bits of a multiplier: well past a double's 53, and with costs below 2^48 still within a `wide`.
enum { PRECISION = 76 };

// A multiplier times any coefficient of its row stays below 2^100.
static void add_row(const simplex *lp, const lp_row *r, double multiplier, certificate *out) {
  if (!(multiplier > 0)) return;
  const wide factor = (wide)(MIN(multiplier, 0x1p100) * r->scale);
  const entry *const terms = pl_row_entries(lp, r);
  out->bound += factor * r->bound;
  for (size_t e = 0; e < r->size; e++)
    out->reduced[terms[e].index] -= factor * terms[e].coefficient;
  pl_spend(lp->ctx, 2 + r->size / 3);
}

static void add_columns(const simplex *lp, certificate *out) {
  for (uint32_t j = 0; j < lp->width; j++)
    if ((out->reduced[j] < 0 ? lp->columns[j].high : lp->columns[j].low) > 0)
      out->bound += out->reduced[j];
  pl_spend(lp->ctx, lp->width / 2);
}

void pl_certify_bound(const simplex *lp, certificate *out) {
  out->shift = PRECISION - pl_bit_width((uint64_t)lp->cost_scale);
  out->bound = 0;
  for (uint32_t j = 0; j < lp->width; j++)
    out->reduced[j] = lp->columns[j].cost * ((wide)1 << out->shift);
  const double unit = ldexp(lp->cost_scale, (int)out->shift);
  for (size_t i = 0; i < lp->size; i++)
    add_row(lp, &lp->rows.at[lp->tight[i]], lp->dual[i] * unit, out);
  add_columns(lp, out);
}

// The rows that the failed pivot combined bound an objective of zero from above zero.
bool pl_certify_infeasible(const simplex *lp, certificate *scratch) {
  const double unit = ldexp(1, PRECISION);
  scratch->bound = 0;
  for (uint32_t j = 0; j < lp->width; j++) scratch->reduced[j] = 0;
  if (lp->raised_row != NOT_BASIC) add_row(lp, &lp->rows.at[lp->raised_row], unit, scratch);
  for (size_t i = 0; i < lp->size; i++)
    add_row(lp, &lp->rows.at[lp->tight[i]], -lp->by_row[i] * unit, scratch);
  add_columns(lp, scratch);
  return scratch->bound > 0;
}
