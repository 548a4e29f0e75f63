// The `count_models` query counts the models that differ on a projection.
#ifndef PLSAT_QUERY_COUNTING_H
#define PLSAT_QUERY_COUNTING_H

#include "base/natural.h"
#include "query/query.h"

// The answer is unsatisfiable if the count is 0.
typedef struct {
  query query;
  ref_array over; // a projection
  bool is_over_all;
  natural count;
  text digits; // the count in decimal, null-terminated
} count_question;

extern const question_kind pl_count_kind;

#endif
