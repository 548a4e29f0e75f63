// An incremental solver over formulas. Adding only records a formula; the next search encodes it,
// under that search's budget. A formula inside a scope is guarded by a literal that is assumed
// until the scope is popped, so learnt clauses always stay true.
//
// The record is also the way back from an error: the solver is dropped and loaded afresh.
#ifndef PLSAT_SEARCH_SESSION_H
#define PLSAT_SEARCH_SESSION_H

#include "backend/backend.h"
#include "base/job.h"
#include "encode/tseitin.h"

typedef struct {
  size_t first; // of its formulas
  lit guard;    // LIT_FALSE until it has clauses
} scope;

typedef struct plsat_session {
  context *ctx;
  solver_choice choice;
  encoding preferred;
  bool once; // it serves one search, so unfinished encoding need not be kept
  lock lock;
  ref_array formulas; // pinned
  index_array depths; // how many scopes enclose each formula
  ARRAY(scope) scopes;
  index_array core;            // after a refutation: which of its assumptions it used
  ref_array core_formulas;     // the same, pinned, for the last whole search
  bool refuted;                // whether that search ended in a refutation
  struct optimiser *optimiser; // an unfinished optimisation, kept for the same call to resume
  uint64_t conflicts, calls;
  // What follows is made on demand.
  backend *backend;
  encoder encoder;
  task *loader;     // encoding that a search left unfinished
  size_t loaded;    // formulas
  ref_array wanted; // pinned: formulas that await a literal
  lit_array popped; // guards to switch off
  lit_array assumed;
} session;

session *pl_session_new(context *ctx, const solver_choice *choice, encoding preferred, bool once);
void pl_session_free(session *s);
void pl_session_drop_solver(session *s);

void pl_session_add(session *s, ref f);
// Adds outside every scope.
void pl_session_add_lasting(session *s, ref f);
void pl_session_push(session *s);
void pl_session_pop(session *s);

// The functions below tick.

// Encodes what has been added, and gives each of `formulas` a literal.
bool pl_session_load(session *s, const ref *formulas, size_t count);
// Assumes each of `formulas`.
answer pl_session_solve(session *s, const ref *formulas, size_t count);
// After a model was found.
model *pl_session_model(session *s);

#endif
