// Safe bounds from an inexact relaxation (Neumaier and Shcherbina, 2004). Any multipliers that are
// not negative give a true lower bound, so the simplex method's are rounded to integers, and the
// bound is then computed exactly.
#ifndef PLSAT_LP_CERTIFICATE_H
#define PLSAT_LP_CERTIFICATE_H

#include "lp/tableau.h"

// With costs, coefficients and spans below this, no sum overflows.
#define LARGEST_EXACT ((int64_t)1 << 48)

// Amounts are in units of 2^-shift.
typedef struct {
  unsigned shift;
  wide bound;    // on the objective, within the columns' bounds
  wide *reduced; // These are the reduced costs, by column. The caller allocates them.
} certificate;

void pl_certify_bound(const simplex *lp, certificate *out);
// After LP_INFEASIBLE, checks that result in exact arithmetic.
bool pl_certify_infeasible(const simplex *lp, certificate *scratch);

// The least whole number that is at least `amount` units.
static inline wide pl_round_up(const certificate *c, wide amount) { return -(-amount >> c->shift); }

#endif
