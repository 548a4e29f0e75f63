// The question of `backbone`: what does every solution share?
#ifndef PLSAT_QUERY_BACKBONE_H
#define PLSAT_QUERY_BACKBONE_H

#include "query/query.h"

typedef struct {
  query query;
  bool is_over_all; // the candidates are the variables, and the digits of those that are integers
  ref_array candidates; // pinned
  ref_array forced;     // pinned: the candidates, or their negations, that hold in every model
  model *model;
} backbone_question;

extern const question_kind pl_backbone_kind;

#endif
