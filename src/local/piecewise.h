// A sum of many thresholds and ramps of one invariant is a piecewise linear function of it, such as
// a tariff or the open time in a calendar. One bisection then replaces a step for each term.
#ifndef PLSAT_LOCAL_PIECEWISE_H
#define PLSAT_LOCAL_PIECEWISE_H

#include "local/expressions.h"

// Replaces each such group among the summands of the newest open sum by one summand. It changes
// only functions that never fall or never rise. The sum must not be too large.
void pl_merge_ramps(graph_builder *b, open_sum *sum);

#endif
