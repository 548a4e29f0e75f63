#include "query/rebuild.h"

#include <math.h>

// In units of work.
enum {
  RENT = 2,            // a call decides and reads back each idle variable; idle clauses cost little
  LOADING = 20,        // encoding and adding one variable or clause
  RELEARNING = 200,    // less than a conflict, as most of what was learnt is gone or idle
  EMPTY_SOLVER = 5000, // making and freeing one
};

// A surplus below this share of what is needed costs less than calls vary by.
static const double tolerated = 0.25;

// What looks like surplus may be assumed again at once. Each time that happens, the price doubles.
static void judge_last_renewal(rebuild *r, size_t size) {
  const bool helped = (double)size * (1 + tolerated / 2) < (double)r->last_size;
  r->in_vain = helped || !r->last_size ? 0 : r->in_vain + 1;
  r->first_size = MAX(size, 1);
}

bool pl_rebuild_is_due(rebuild *r, size_t size, size_t needed, uint64_t conflicts) {
  assert(needed <= size);
  if (!r->first_size) judge_last_renewal(r, size);
  const double surplus = (double)(size - needed);
  if (surplus <= tolerated * (double)needed) return false;

  r->rent += RENT * surplus;
  const double price =
      EMPTY_SOLVER + LOADING * (double)MAX(needed, r->first_size) + RELEARNING * (double)conflicts;
  if (r->rent < ldexp(price, (int)r->in_vain)) return false;

  *r = (rebuild){.last_size = size, .in_vain = r->in_vain};
  return true;
}
