// The question of `minimize` and `maximize`: what is the best value of an objective?
#ifndef PLSAT_QUERY_OPTIMUM_H
#define PLSAT_QUERY_OPTIMUM_H

#include "encode/cnf.h"
#include "query/portfolio_search.h"

typedef struct {
  integer value; // pinned
  int64_t bound; // nothing is better, once those before it are at their best
} criterion;

// The objective is a list of bits, or else one or more criteria, of which each outweighs all those
// after it.
typedef struct {
  query query;
  bool maximize;
  ref_array bits; // pinned, least significant first
  ARRAY(criterion) criteria;
  bool is_list;       // whether the caller gave them as a list, even of one
  cnf *cnf;           // in which the optimum is to be bound; may be null
  ref_array identity; // pinned: by which the cnf knows the objective
  // The search.
  size_t assumed;          // how many of the assumptions are the caller's
  size_t stage;            // the criterion that is being optimised
  size_t open_bits;        // the lowest ones, which are not settled
  ref_array weighted_sum;  // pinned: the atom for all the criteria, if they are optimised as one
  portfolio_search search; // for that criterion
  model *model;            // the best so far
} optimum_question;

extern const question_kind pl_optimum_kind;

void pl_optimum_add_criterion(optimum_question *q, integer objective);
// Set the objective first. The cnf is busy until the question is concluded.
void pl_optimum_use_cnf(optimum_question *q, cnf *c);

#endif
