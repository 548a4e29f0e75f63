// The question of `minimize` and `maximize`: what is the best value of an objective?
#ifndef PLSAT_SEARCH_OPTIMUM_H
#define PLSAT_SEARCH_OPTIMUM_H

#include "encode/cnf.h"
#include "search/query.h"

typedef struct {
  query query;
  bool maximize;
  ref_array objective; // pinned: the bits, least significant first; or the one sum of `number`
  bool is_number;
  integer number;
  cnf *cnf;             // in which the optimum is to be bound; may be null
  optimiser *optimiser; // if the MaxSAT engine has taken the question
  model *model;         // the best so far
} optimum_question;

extern const question_kind pl_optimum_kind;

void pl_optimum_set_number(optimum_question *q, integer objective);
// Set the objective first. The cnf is busy until the question is concluded.
void pl_optimum_use_cnf(optimum_question *q, cnf *c);

#endif
