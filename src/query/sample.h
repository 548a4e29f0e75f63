// The `sample` query finds a random model.
#ifndef PLSAT_QUERY_SAMPLE_H
#define PLSAT_QUERY_SAMPLE_H

#include "query/query.h"
#include "query/random_order.h"

typedef struct {
  query query;
  ref_array over; // a projection
  bool is_over_all;
  odds_array weights;
  uint64_t seed;
  bool is_uniform;
  bool starts_afresh; // use a fresh solver, so that earlier calls cannot affect the model
  model *model;
} sample_question;

extern const question_kind pl_sample_kind;

// Moves the option `seed` from the solver to the draw. Without one, it takes the next of a fixed
// sequence: that of the session which is to be asked, or of the context if that is null.
void pl_sample_choose_seed(sample_question *q, session *s);

#endif
