// Refutes sets of assumptions by the LP relaxation. A shortage, in which the demands add up to more
// than the supplies, takes resolution exponentially many steps and the simplex method a few. The
// rows of the Farkas proof say which assumptions it needs. The basis stays from one set to the
// next.
#ifndef PLSAT_QUERY_LP_REFUTER_H
#define PLSAT_QUERY_LP_REFUTER_H

#include "lp/propagator.h"
#include "query/session.h"

// A zeroed one can be closed. It must not move once it is open.
typedef struct {
  lp_propagator lp;
  session *session; // This is a copy that has the rows of the relaxation too.
  // After a refutation, this estimates for each assumption what part of the shortage would go
  // without it. It is all zeros if the LP had no part in the refutation.
  ARRAY(double) relief;
} lp_refuter;

// These two tick. Once a tick has failed, the refuter can only be closed.

// Loads the formulas of `s`, and those that may be assumed. Returns false if there is no LP.
bool pl_lp_refuter_open(lp_refuter *r, const session *s, const ref_array *formulas);
// Returns whether it has refuted the assumptions, whose core is then in `r->session`. It gives up
// if `*version` changes during a pause.
bool pl_lp_refute(lp_refuter *r, const ref_array *assumed, const uint64_t *version);
void pl_lp_refuter_close(lp_refuter *r);

#endif
