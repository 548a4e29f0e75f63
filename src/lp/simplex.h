// The linear relaxation: minimise the costs over columns from 0 up, subject to rows "terms >=
// bound". pivots.h solves it, and restarts at little cost after a bound or a row is added. It works
// in floating point and only guides the search: every bound in use comes from certificate.h.
#ifndef PLSAT_LP_SIMPLEX_H
#define PLSAT_LP_SIMPLEX_H

#include "lp/tableau.h"

// `spans` has the greatest value of each column. Free the LP even if this fails.
bool pl_simplex_init(context *ctx, simplex *lp, const int64_t *costs, const double *spans,
                     uint32_t width);
void pl_simplex_free(simplex *lp);
// Gives the row, which lasts until the next is added; or null after an error.
lp_row *pl_simplex_add_row(simplex *lp, const entry *entries, size_t size, int64_t bound);
// Drops the rows that have long been slack.
void pl_simplex_purge(simplex *lp);
// Starts again with no column basic, and without the rows that are slack.
void pl_simplex_restart(simplex *lp);
double pl_simplex_objective(const simplex *lp);

#endif
