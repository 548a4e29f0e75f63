// The `backbone` query finds the values that all models share.
#ifndef PLSAT_QUERY_BACKBONE_H
#define PLSAT_QUERY_BACKBONE_H

#include "query/query.h"

typedef struct {
  query query;
  bool is_over_all;     // It is about every variable, and the bounds of every integer.
  ref_array candidates; // pinned
  ref_array forced;     // pinned: the candidates, or their negations, that hold in every model
} backbone_question;

extern const question_kind pl_backbone_kind;

// If there is a model, this negates each of the pinned candidates that is false in it, and appends
// to `is_forced` whether the result holds in every model. It ticks.
answer pl_find_backbone(query *q, ref_array *candidates, byte_array *is_forced);

#endif
