// A sum of many thresholds and ramps of one invariant is a piecewise linear function of it, such as
// a tariff or the open time in a calendar. One bisection then replaces a step for each term.
#ifndef PLSAT_LOCAL_PIECEWISE_H
#define PLSAT_LOCAL_PIECEWISE_H

#include "local/invariants.h"

// This is `constant + sign * table(of)`. The table is that of an INVARIANT_PIECEWISE, with values
// from 0 to `rise`, and the graph owns it.
typedef struct {
  uint32_t of;
  int sign;
  const int64_t *table;
  wide constant, rise;
} piecewise_function;

typedef ARRAY(piecewise_function) piecewise_array;

// Takes each such group out of the summands, and appends its function to `out`. The terms of a
// group all rise or all fall. Returns how many summands are left. It does not pause.
size_t pl_extract_ramps(invariant_graph *g, summand *summands, size_t count, piecewise_array *out);

#endif
