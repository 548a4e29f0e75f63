// Decides when a session rebuilds its solver. A solver cannot delete a variable, so popped scopes,
// finished listings and old assumptions accumulate and slow down every call. A rebuild costs
// loading and relearning. This is the ski rental problem: the solver is rebuilt once the
// accumulated overhead (the rent) equals the price of a rebuild.
//
// Only sizes and conflicts are counted, so the decision is the same on every run.
#ifndef PLSAT_QUERY_REBUILD_H
#define PLSAT_QUERY_REBUILD_H

#include "base/context.h"

// A zeroed struct is ready for a session's first solver.
typedef struct {
  double rent;
  size_t first_size; // of this solver after its first query; 0 until then
  size_t last_size;  // of the previous solver when it was dropped
  unsigned in_vain;  // consecutive rebuilds that did not shrink the solver
} rebuild;

// Call it once between queries; if it returns true, the solver must be dropped. Sizes count
// variables and clauses: `size` those of the solver, and `needed` those of the current formulas.
bool pl_rebuild_is_due(rebuild *r, size_t size, size_t needed, uint64_t conflicts);

#endif
