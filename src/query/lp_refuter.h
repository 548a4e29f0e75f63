// Refutes sets of assumptions by the LP relaxation. A shortage, in which the demands add up to more
// than the supplies, takes resolution exponentially many steps and the simplex method a few. The
// rows of the Farkas proof say which assumptions it needs. The basis stays from one set to the
// next.
#ifndef PLSAT_QUERY_LP_REFUTER_H
#define PLSAT_QUERY_LP_REFUTER_H

#include "lp/propagator.h"
#include "query/session.h"

// Shares are parts of a shortage, out of this many. Each is rounded up, so the errors of a thousand
// shares add up to at most a thousandth of the whole.
enum { WHOLE_SHORTAGE = 1 << 20 };

// What one assumption has to do with a refutation. Both fields are 0 if the LP had no part in it.
typedef struct {
  double relief; // This estimates what part of the shortage would go without it.
  // If any share is positive, then in every solution the shares of the assumptions that are false
  // add up to at least WHOLE_SHORTAGE.
  uint32_t share;
} blame;

// A zeroed one can be closed. It must not move once it is open.
typedef struct {
  lp_propagator lp;
  session *session;    // It has the rows of the relaxation beside its clauses.
  ARRAY(blame) blames; // After a refutation, there is one for each assumption.
} lp_refuter;

// These two tick. Once a tick has failed, the refuter can only be closed.

// The first `facts` of the pinned formulas hold, and the rest may be assumed. Returns false if
// there is no LP.
bool pl_lp_refuter_open(lp_refuter *r, context *ctx, const ref_array *formulas, size_t facts);
// Returns whether it has refuted the assumptions, whose core is then in `r->session`. It gives up
// if `*version` changes during a pause.
bool pl_lp_refute(lp_refuter *r, const ref_array *assumed, const uint64_t *version);
void pl_lp_refuter_close(lp_refuter *r);

#endif
