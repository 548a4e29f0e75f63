// The `explain` query finds a minimal unsatisfiable subset (MUS) of some rules.
#ifndef PLSAT_QUERY_EXPLAIN_H
#define PLSAT_QUERY_EXPLAIN_H

#include "query/query.h"

typedef struct {
  query query;
  ref_array rules;    // pinned
  index_array blamed; // after a refutation: the indices of the MUS, ascending
} explain_question;

extern const question_kind pl_explain_kind;

#endif
