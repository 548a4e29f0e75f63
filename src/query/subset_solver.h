// Decides one subset of some rules after another, for `explain` and `relax`. Three searches take
// turns at each subset: the session's, which decides most; the LP relaxation, which refutes
// shortages; and local search from the last model, which decides a subset that the last model
// nearly satisfies. The winner has a head start on the next subset.
#ifndef PLSAT_QUERY_SUBSET_SOLVER_H
#define PLSAT_QUERY_SUBSET_SOLVER_H

#include "query/lp_refuter.h"
#include "query/query.h"

enum { BY_SESSION, BY_LP, BY_LOCAL_SEARCH, SUBSET_SEARCHES };

// Set the first four fields, and zero the rest. It must not move afterwards.
typedef struct {
  query *query; // Its session and its assumptions hold in every search.
  const ref_array *rules;
  // If it is not null, every subset is within this list of indices. The caller may shorten it.
  const index_array *candidates;
  bool needs_models;

  model *model; // This is the last that was found. It holds a reference, or is null.
  index_array
      core; // After a refutation, the rules at these ascending places of the subset conflict.
  ARRAY(blame) blames; // After a refutation, these are by place in the subset.
  bool has_lp_core;    // The last core came from the LP.

  size_t given;     // This many of the query's assumptions are the caller's.
  uint64_t version; // This counts the subsets, and the LP has finished with `refuter_version`.
  uint64_t refuter_version;
  const index_array *subset;
  answer answer;
  client clients[SUBSET_SEARCHES];
  size_t leader;
  uint64_t head_start;
  lp_refuter refuter;
} subset_solver;

// Solves under the rules with those indices. It ticks.
answer pl_solve_subset(subset_solver *s, const index_array *subset);
void pl_subset_solver_free(subset_solver *s);

#endif
