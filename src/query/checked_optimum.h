// Optimisation under the host's check. The engine's subsolvers prune by every solution that they
// find, so they cannot work on a problem whose solutions may yet be rejected. Two searches take
// turns instead, and only a model that the check accepts becomes the optimiser's incumbent.
//
// - An incremental solver looks for better models, and goes on after each rejection.
// - The engine solves a relaxation: the problem with some of the lazy constraints. Its bound holds
//   for the whole problem, and each of its solutions is a candidate. If its best one stays
//   rejected, it starts again with the constraints that this one breaks. The constraints from
//   worse solutions are left out, since they would only slow it down.
#ifndef PLSAT_QUERY_CHECKED_OPTIMUM_H
#define PLSAT_QUERY_CHECKED_OPTIMUM_H

#include "query/check.h"

// This is `pl_optimiser_advance` for a question that may have a check. With one, the optimiser's
// own engine never runs, and the results are left in `o->start`.
void pl_advance_checked(query *q, optimiser *o);

// Tries to make a solution of the query's hint in the session, as `pl_try_hint` does. It returns
// one that the check accepts, or else null, and then leaves in `*values` what local search can
// start from.
model *pl_try_checked_hint(query *q, session *s, const ref_array *assumed, partial_model *values);

#endif
