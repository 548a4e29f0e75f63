// The search behind `solve`, `minimize` and `maximize`. The session's warm solver works on the
// whole problem as it was written, and takes turns with the engine. One of them has a head start,
// which as a rule is the session's solver. Satisfaction is the case of a constant objective.
#ifndef PLSAT_QUERY_PORTFOLIO_SEARCH_H
#define PLSAT_QUERY_PORTFOLIO_SEARCH_H

#include "query/query.h"

// Set the first four fields, and zero the rest.
typedef struct {
  integer objective; // It must be defined in every solution.
  bool maximize;
  bool answer_only; // It need not make a model.
  size_t slot;      // The session keeps the engine there, so that the same question resumes it.

  model *model;         // This is the best solution, of which it has a share. It may be given.
  wide bound;           // No solution is better than this value.
  optimiser *optimiser; // It has a share while the engine has joined in.
} portfolio_search;

// Call this before an optimisation. It takes up the session's optimiser for the question, which
// keeps the best solution and bound from one call to the next. Those depend on a check, so a
// question with one gets an optimiser of its own.
void pl_portfolio_resume(query *q, portfolio_search *s);
// Searches under the query's assumptions. After a refutation the session has its core. It ticks.
answer pl_portfolio_search(query *q, portfolio_search *s);
// Brings `model` and `bound` up to date with the engine. It is for when the search is paused or was
// cut short, and returns the answer so far.
answer pl_portfolio_result(query *q, portfolio_search *s);
// Searches with no objective. If there is a model, it replaces `*found`, unless `found` is null.
answer pl_query_solve(query *q, model **found);

#endif
