// The `explain` query finds a minimal unsatisfiable subset (MUS) of some rules.
#ifndef PLSAT_QUERY_EXPLAIN_H
#define PLSAT_QUERY_EXPLAIN_H

#include "query/query.h"

typedef struct {
  query query;
  ref_array rules; // pinned
  bool wants_smallest;
  index_array blamed; // after a refutation: the indices of the MUS, ascending
  bool has_conflict; // `blamed` is a conflict, even if the search for a smallest one was cut short.
} explain_question;

extern const question_kind pl_explain_kind;

#endif
