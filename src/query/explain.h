// The question of `explain`: why is there no solution?
#ifndef PLSAT_QUERY_EXPLAIN_H
#define PLSAT_QUERY_EXPLAIN_H

#include "query/query.h"

typedef struct {
  query query;
  ref_array rules;    // pinned
  index_array blamed; // after a refutation: the rules of a minimal conflict, in order
} explain_question;

extern const question_kind pl_explain_kind;

#endif
