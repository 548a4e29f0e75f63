// A contest's instance as a linear program. Column v - 1 is variable v; after those, each soft
// clause of several literals has a column that says it is broken. Rows are added only once they are
// violated.
#ifndef PLSAT_SEARCH_MAXSAT_RELAXATION_H
#define PLSAT_SEARCH_MAXSAT_RELAXATION_H

#include "search/maxsat/certificate.h"
#include "search/maxsat/contest.h"

typedef struct {
  const matrix *matrix;
  simplex lp;
  wide offset;   // the cost when every column is 0
  uint64_t unit; // divides every cost
  double *value; // by literal, as of the last separation
  entry_array row;
  weighted_array terms;
  keyed_array order;
  uint32_t *hits; // by literal; all zero between uses
} relaxation;

// False if the instance is too large or its numbers too wide. Free it in any case.
bool pl_relaxation_init(context *ctx, relaxation *r, const matrix *m);
void pl_relaxation_free(relaxation *r);

// Each of these adds rows that the present solution violates, and returns how many.

// The instance's own constraints.
size_t pl_add_violated(relaxation *r);
// After that: rows that hold for every whole solution.
size_t pl_add_cuts(relaxation *r);

// For cuts.c: adds the row "terms >= degree".
void pl_relaxation_add(relaxation *r, const weighted *terms, size_t size, uint64_t degree);
// Grows two literals that cannot both be false into as many as it can, and adds that row if it is
// violated.
bool pl_add_clique(relaxation *r, lit first, lit second);

#endif
