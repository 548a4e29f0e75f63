// One call of a solving function, from its inputs to its results. The Lua binding, the C interface
// and the command all fill one in, start it, advance its job until that is over, and conclude it.
#ifndef PLSAT_SEARCH_QUERY_H
#define PLSAT_SEARCH_QUERY_H

#include "base/job.h"
#include "encode/cnf.h"
#include "optimise/optimiser.h"
#include "search/session.h"

typedef struct query {
  context *ctx;
  job job;
  limits allowed;
  solver_choice choice;
  encoding preferred;
  // What must hold.
  session *session;
  bool owns_session;
  cnf *cnf;          // whose clauses those are, if any
  lock *lock;        // held until the query ends
  ref_array assumed; // pinned
  // What is asked.
  ref_array items; // pinned: the bits, or the candidates
  bool maximize, has_objective;
  integer objective;    // pinned
  optimiser *optimiser; // the lock's holder owns it, or else the query
  // What was found.
  answer answer;
  model *model;
  ref_array found;    // pinned: the backbone
  index_array blamed; // which items form the conflict
  wide cost, lower_bound;
} query;

void pl_query_init(query *q, context *ctx);
// Stops it if need be, and frees all that it holds. It may be called again.
void pl_query_end(query *q);

// Call one of these, after setting the options and what is asked.
void pl_query_use_formula(query *q, ref f);
void pl_query_use_cnf(query *q, cnf *c);
void pl_query_use_session(query *q, session *s);
void pl_query_set_objective(query *q, integer objective);

void pl_query_take_lock(query *q, lock *l);
void pl_query_evict(lock *l);

// The searches. `pl_query_start` takes one of these.
void pl_search_sat(void *q);      // sets `answer`
void pl_search_model(void *q);    // and `model`
void pl_search_optimum(void *q);  // of `objective`, or else of the bits in `items`
void pl_search_maxsat(void *q);   // advances `optimiser`
void pl_search_conflict(void *q); // a minimal unsatisfiable subset of `items`
void pl_search_backbone(void *q); // those of `items`, or their negations, that hold in every model

void pl_query_start(query *q, void (*body)(void *));
// Once the job is over: collects what a stopped search had found, binds, and records the core.
void pl_query_conclude(query *q);

// For searches: solves under `q->assumed`, and keeps the model if there is one.
answer pl_query_solve(query *q);

#endif
