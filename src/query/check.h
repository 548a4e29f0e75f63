// The option `check` is a rule that only the host can judge. A search shows the host each model
// before it uses that model. A rejection becomes a lazy constraint, which holds for the rest of the
// call. It is either the constraint that the host gave, or a clause that blocks the model's
// assignment.
//
// The search runs on a fiber and the host's function must not, so the job pauses with a candidate.
// Whoever advances the job answers it before going on.
#ifndef PLSAT_QUERY_CHECK_H
#define PLSAT_QUERY_CHECK_H

#include "query/query.h"

// For whoever advances the job.

// Returns the model that waits for a verdict, or null.
model *pl_candidate_of(const query *q);
// `rule` is read only with CHECK_ADDS. This does nothing if the job has been stopped.
void pl_give_verdict(query *q, check_verdict given, ref rule);

// For searches. These pause, and report a rejection if the call has been stopped. Each rejection
// counts as a conflict.

// A constraint that the host gives is appended to `lazy`, but a rejection by `false` adds nothing.
check_verdict pl_ask_check(query *q, model *m, ref_array *lazy);
// Appends the clause that rules out the model's assignment of the problem's variables.
void pl_block_model(query *q, model *m, ref_array *lazy);
// Does both, with the query's own lazy constraints. Without a check it accepts every model.
check_verdict pl_judge(query *q, model *m);

// Returns the variables of the session, the assumptions and the question itself, oldest first.
const ref_array *pl_problem_variables(query *q);

#endif
