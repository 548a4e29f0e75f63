// Finds the values that a wide integer takes, in time that depends on their intervals.
//
// The sweep goes up from the least value, and finds a model for each value in turn. Whenever the
// models begin to repeat a pattern, it proves how far the pattern goes on (shifts.h) and jumps
// there. A pattern may be a single model, or the models of a whole period, as under `day = time //
// 86400`. Periods are found by Brent's cycle detection.
#ifndef PLSAT_QUERY_SWEEP_H
#define PLSAT_QUERY_SWEEP_H

#include "query/intervals.h"
#include "query/query.h"

// Adds the values to the last domain of `out`. It ticks.
void pl_sweep_values(query *q, integer item, domain_list *out);

#endif
