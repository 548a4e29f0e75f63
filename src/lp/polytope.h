// A theory's program as a linear program, over the integers themselves. A column is a variable,
// less its least value at the time of building. The rows wait in a stock until they are violated.
#ifndef PLSAT_LP_POLYTOPE_H
#define PLSAT_LP_POLYTOPE_H

#include "lcg/domains.h"
#include "lp/certificate.h"
#include "lp/pivots.h"

typedef struct {
  view of; // not mirrored
  uint64_t base;
} origin;

// The entries add up to at least `bound`.
typedef struct {
  size_t first, size;
  int64_t bound;
  double length; // with each column in its unit
} stock_row;

typedef struct polytope {
  theory *theory;
  lit_array given;     // literals that the rows take to hold
  byte_array is_given; // by literal
  simplex lp;
  ARRAY(origin) origins; // by column
  index_array column_of; // by variable, from 1
  view objective;
  wide offset; // the objective when every column is 0
  ARRAY(stock_row) stock;
  entry_array stocked;
  index_array uneven; // the rows of the stock that have weights, and no condition
  keyed_array order;
  index_array squares;    // the constraints that are squares
  index_array separators; // the globals that separate cuts
  // The row that is being written: "the draft's terms + `constant` >= 0".
  ARRAY(wide) draft; // by variable
  index_array drafted;
  wide constant;
  bool overflowed;
  entry_array row;
} polytope;

// At level 0. False if there is nothing to relax, or too much. Free it in any case. Ticks.
bool pl_polytope_init(polytope *p, theory *t, const lit *given, size_t count);
void pl_polytope_free(polytope *p);

// A value this near a whole number is one, to the simplex method's accuracy.
static inline double pl_tolerance(const polytope *p, uint32_t j) {
  return 1e-6 + 1e-9 * p->lp.columns[j].unit;
}
// The greatest objective of the relaxation that the theory allows.
static inline double pl_ceiling(const polytope *p) {
  return (double)(pl_most(p->theory, p->objective) - p->offset);
}

// Adds the rows that the present solution violates, and returns how many.
size_t pl_restock(polytope *p);
// The same for cuts that rounding makes of single rows.
size_t pl_round_stock(polytope *p);
// A cut that is slack is soon dropped. This keeps those that are tight now, to be added again.
void pl_stock_tight_cuts(polytope *p);

#endif
