// What the cuts on a tour's edges share: the edges as columns of the LP, and rows over them.
#ifndef PLSAT_CONSTRAINTS_CIRCUIT_SEPARATOR_H
#define PLSAT_CONSTRAINTS_CIRCUIT_SEPARATOR_H

#include "constraints/connectivity/network.h"
#include "lp/polytope.h"

// Cuts that are shallower tail off, and gain less than their pivots cost.
#define LEAST_CUT_VIOLATION 0.02

// An edge's literal is `constant + sign * column` in the LP. A loop says that its node is left out.
typedef struct {
  uint32_t from, to, column;
  int8_t sign, constant;
  int8_t weight; // This is its coefficient in the next cut.
  double value;
} lp_edge;

typedef struct {
  simplex *lp;
  uint32_t nodes;
  ARRAY(lp_edge) edges;
  pool memory;
  double *skipped; // by node: the value of its loop
  entry_array row;
  int64_t *sums; // by column: the coefficients of the cut, in which a literal may repeat
  size_t added;
} separator;

// These two tick. The first returns false if no cut can be made, and the separator must be closed
// in any case.
bool pl_open_separator(separator *s, polytope *p, network net);
// Adds the cut that the weighted edges add up to at least `bound`, if the LP solution violates it.
void pl_add_edge_cut(separator *s, int64_t bound);
// Returns the number of cuts that were added.
size_t pl_close_separator(separator *s);

#endif
