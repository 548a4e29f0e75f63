// An instance as a linear program. Column v - 1 is variable v; after those, each soft
// clause of several literals has a column that says it is broken. Rows are added only once they are
// violated.
#ifndef PLSAT_LP_RELAXATION_H
#define PLSAT_LP_RELAXATION_H

#include "lp/certificate.h"
#include "lp/pivots.h"
#include "lp/rounding.h"
#include "model/matrix.h"

typedef struct {
  const matrix *matrix;
  simplex lp;
  wide offset;           // the cost when every column is 0
  uint64_t unit;         // divides every cost
  double *value;         // by literal, as of the last separation
  uint32_t *other_sides; // from `pl_find_equalities`
  entry_array row, cut;
  weighted_array terms;
  keyed_array order;
  uint32_t *hits; // by literal; all zero between uses
} relaxation;

// False if the instance is too large or its numbers too wide. Free it in any case.
bool pl_relaxation_init(context *ctx, relaxation *r, const matrix *m);
void pl_relaxation_free(relaxation *r);

// "terms >= degree" as a row, which lasts until the next call of either of these.
inequality pl_over_columns(relaxation *r, const weighted *terms, size_t size, uint64_t degree);
// Adds that row, as `pl_simplex_add_row` does.
lp_row *pl_relaxation_add(relaxation *r, const weighted *terms, size_t size, uint64_t degree);

#endif
