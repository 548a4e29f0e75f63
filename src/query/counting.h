// The question of `count_models`: how many models differ in a projection?
#ifndef PLSAT_QUERY_COUNTING_H
#define PLSAT_QUERY_COUNTING_H

#include "base/natural.h"
#include "query/query.h"

// Its answer is unsatisfiable for a count of 0.
typedef struct {
  query query;
  ref_array over; // a projection
  bool is_over_all;
  natural count;
  text digits; // of the count, ending with a null character
} count_question;

extern const question_kind pl_count_kind;

#endif
