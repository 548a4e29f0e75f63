// The question of `solve` and `sat`: is there a model?
#ifndef PLSAT_QUERY_SOLVE_H
#define PLSAT_QUERY_SOLVE_H

#include "encode/cnf.h"
#include "query/query.h"

typedef struct {
  query query;
  bool answer_only; // as for `sat`
  model *model;
} solve_question;

extern const question_kind pl_solve_kind;

// The clauses and the bindings as they are now; later changes to the cnf do not count.
void pl_solve_use_cnf(solve_question *q, const cnf *c);

#endif
