// What unit propagation and the propagators leave of some domains, with no search.
//
// The session keeps a second solver for this, which is always MiniSat and never searches. So the
// result does not depend on the choice of a solver, or on what other calls have learnt.
#ifndef PLSAT_QUERY_PROPAGATION_H
#define PLSAT_QUERY_PROPAGATION_H

#include "query/intervals.h"
#include "query/query.h"

// Adds a domain to `out` for each of the pinned items. After a conflict the answer is unsatisfiable
// and the query's session has the core; otherwise it is satisfiable. It ticks.
answer pl_propagate_domains(query *q, const integer *items, size_t count, domain_list *out);

#endif
