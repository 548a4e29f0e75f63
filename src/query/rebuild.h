// When a session should start a fresh solver. A solver cannot forget a variable, so popped scopes,
// finished listings and old assumptions pile up in it, and every call pays for them again. Starting
// afresh has a price too: loading, and learning again. This is the ski rental problem, and it is
// best to renew once the rent that has been paid equals that price.
//
// Only sizes and conflicts are counted, so the choice is the same on every run.
#ifndef PLSAT_QUERY_REBUILD_H
#define PLSAT_QUERY_REBUILD_H

#include "base/context.h"

// Zeroed, it is ready for a session's first solver.
typedef struct {
  double rent;
  size_t first_size; // of this solver after its first question; 0 until then
  size_t last_size;  // of the solver before, as it was dropped
  unsigned in_vain;  // how many renewals in a row have not made the solver smaller
} rebuild;

// Call it once between questions. Sizes are in variables and clauses: `size` of the solver, and
// `needed` of the formulas that still hold. If it gives true, the solver must be dropped.
bool pl_rebuild_is_due(rebuild *r, size_t size, size_t needed, uint64_t conflicts);

#endif
