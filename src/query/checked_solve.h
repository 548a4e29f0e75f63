// The search for a model that the host's check accepts. The solver goes on after each rejection,
// with the lazy constraint and with all that it has learnt.
#ifndef PLSAT_QUERY_CHECKED_SOLVE_H
#define PLSAT_QUERY_CHECKED_SOLVE_H

#include "query/check.h"

// This is `pl_query_solve` for a question that may have a check.
answer pl_solve_checked(query *q, model **found);

// A rejection by `false` says nothing of its cause, and a solver's next model differs from the last
// only in its final decisions. So after such rejections this search alternates with the normal one.
// It decides the problem's variables in random order, and tries their values in `near`, or else
// random ones. It soon gives up, and may pause. A model replaces `*found`.
answer pl_solve_elsewhere(query *q, session *s, const ref_array *assumed, const model *near,
                          model **found);

#endif
