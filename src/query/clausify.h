// The question of `cnf`: it turns a formula into clauses.
#ifndef PLSAT_QUERY_CLAUSIFY_H
#define PLSAT_QUERY_CLAUSIFY_H

#include "query/query.h"

typedef struct {
  query query;
  ref formula; // It is pinned if `has_formula` is set.
  bool has_formula;
  cnf *made; // It stays null if the job is stopped.
} clausify_question;

extern const question_kind pl_clausify_kind;

void pl_clausify_use(clausify_question *q, ref f);

#endif
