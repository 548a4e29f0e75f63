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

// Returns the next seed of a fixed sequence, for a call that was given none.
uint64_t pl_next_seed(uint64_t base, uint64_t *drawn);

#endif
