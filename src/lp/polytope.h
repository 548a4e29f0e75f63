// The LP relaxation of a theory's program. A column is a variable minus its lower bound at the time
// of building. Rows wait in the cut pool until the LP solution violates them.
#ifndef PLSAT_LP_POLYTOPE_H
#define PLSAT_LP_POLYTOPE_H

#include "lcg/domains.h"
#include "lp/certificate.h"
#include "lp/cliques.h"
#include "lp/pivots.h"

typedef struct {
  view of; // not mirrored
  uint64_t base;
} origin;

// The entries add up to at least `bound`.
typedef struct {
  size_t first, size;
  int64_t bound;
  double length;    // with each column in its unit
  bool is_equation; // The pool also has the opposite inequality.
} pool_row;

typedef struct polytope {
  theory *theory;
  lit_array given;     // literals that the rows take to hold
  byte_array is_given; // by literal
  simplex lp;
  ARRAY(origin) origins; // by column
  index_array column_of; // by variable, from 1
  view objective;
  wide offset; // the objective when every column is 0
  ARRAY(pool_row) pool;
  entry_array pool_entries;
  keyed_array order;
  conflict_graph conflicts;
  bool is_analysed; // The conflict graph has been made.
  // The owner may set this to its number of assumptions. The LP waits until they are all placed,
  // and its explanations then name only those that they need, unlike `given`.
  size_t root_level;
  bool seeks_shortage; // The owner sets this if it wants only to know whether the LP is feasible.
  index_array squares; // the constraints that are squares
  index_array separators; // the globals that separate cuts
  // The row that is being built: "the sum of the terms + `constant` >= 0".
  ARRAY(wide) sums; // by variable
  index_array nonzeros;
  wide constant;
  bool overflowed;
  entry_array row;
} polytope;

// Call it at level 0. Returns false if the LP would be empty or too large. Free it anyway. Ticks.
bool pl_polytope_init(polytope *p, theory *t, const lit *given, size_t count);
void pl_polytope_free(polytope *p);

// A value this near to an integer counts as integral, given the simplex method's accuracy.
static inline double pl_tolerance(const polytope *p, uint32_t j) {
  return 1e-6 + 1e-9 * p->lp.columns[j].unit;
}
// The greatest objective of the relaxation that the theory allows.
static inline double pl_ceiling(const polytope *p) {
  return (double)(pl_most(p->theory, p->objective) - p->offset);
}

// Adds the rows that the present solution violates, and returns how many.
size_t pl_add_violated_rows(polytope *p);
// The LP soon drops a slack cut. This saves the cuts that are tight now in the pool.
void pl_pool_tight_cuts(polytope *p);

#endif
