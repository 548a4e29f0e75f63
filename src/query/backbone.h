// The `backbone` query finds the values that all models share.
#ifndef PLSAT_QUERY_BACKBONE_H
#define PLSAT_QUERY_BACKBONE_H

#include "query/query.h"

typedef struct {
  query query;
  bool is_over_all;     // take all variables, and the digits of integers, as candidates
  ref_array candidates; // pinned
  ref_array forced;     // pinned: the candidates, or their negations, that hold in every model
  model *model;
} backbone_question;

extern const question_kind pl_backbone_kind;

#endif
