#include "query/rebuild.h"

#include <math.h>

// In units of work.
enum {
  RENT = 2,            // each call assigns and reads an unused variable; unused clauses are cheap
  LOADING = 20,        // encoding and adding one variable or clause
  RELEARNING = 200,    // less than a conflict, as most learnt clauses are deleted or unused
  EMPTY_SOLVER = 5000, // making and freeing one
};

// A surplus below this fraction of the needed size costs less than the variation between calls.
static const double tolerated = 0.25;

// Apparent surplus may be assumed again at once. Each rebuild that is wasted so doubles the price.
static void rate_last_rebuild(rebuild *r, size_t size) {
  const bool helped = (double)size * (1 + tolerated / 2) < (double)r->last_size;
  r->in_vain = helped || !r->last_size ? 0 : r->in_vain + 1;
  r->first_size = MAX(size, 1);
}

bool pl_rebuild_is_due(rebuild *r, size_t size, size_t needed, uint64_t conflicts) {
  assert(needed <= size);
  if (!r->first_size) rate_last_rebuild(r, size);
  const double surplus = (double)(size - needed);
  if (surplus <= tolerated * (double)needed) return false;

  r->rent += RENT * surplus;
  const double price =
      EMPTY_SOLVER + LOADING * (double)MAX(needed, r->first_size) + RELEARNING * (double)conflicts;
  if (r->rent < ldexp(price, (int)r->in_vain)) return false;

  *r = (rebuild){.last_size = size, .in_vain = r->in_vain};
  return true;
}
