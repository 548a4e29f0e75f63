// The linear relaxation: minimise the costs over columns from 0 up, subject to rows
// "terms >= bound".
//
// It is a dual simplex method that keeps the inverse of only the tight rows on the basic columns,
// as a dense matrix. That suits relaxations with many rows of which few are tight, and it restarts
// at no cost after a bound or a row is added. It works in floating point and only guides the
// search: every bound that is used comes from certificate.h.
#ifndef PLSAT_OPTIMISE_LP_SIMPLEX_H
#define PLSAT_OPTIMISE_LP_SIMPLEX_H

#include "optimise/lp/tableau.h"

typedef enum { LP_OPTIMAL, LP_INFEASIBLE, LP_CUT_OFF, LP_UNFINISHED, LP_TOO_LARGE } lp_state;

// `spans` has the greatest value of each column; null makes them all 1. Free it even if this fails.
bool pl_simplex_init(context *ctx, simplex *lp, const int64_t *costs, const double *spans,
                     uint32_t width);
void pl_simplex_free(simplex *lp);
// The entries need only `index` and `coefficient`.
void pl_simplex_add_row(simplex *lp, const entry *entries, size_t size, int64_t bound);
// Drops the rows that have long been slack.
void pl_simplex_purge(simplex *lp);
// Starts again from an empty basis, without the rows that are slack.
void pl_simplex_restart(simplex *lp);
// Takes account of changes to the columns' `low` and `high`. Stops early once the objective, in
// cost, passes `cutoff`. Ticks.
lp_state pl_simplex_solve(simplex *lp, double cutoff, uint64_t pivots);
double pl_simplex_objective(const simplex *lp);

#endif
