// An incremental solver over formulas. Adding only records a formula; the next search encodes it,
// under that search's budget. The formulas of a scope are guarded by a literal that is assumed
// until the scope is popped, so learnt clauses always stay true.
//
// The record is the truth, and the solver only a cache of it: after an error, or once it is full of
// what no longer matters (renewal.h), the solver is dropped and loaded afresh.
#ifndef PLSAT_SEARCH_SESSION_H
#define PLSAT_SEARCH_SESSION_H

#include "base/job.h"
#include "optimise/optimiser.h"
#include "search/renewal.h"

// Formulas that are switched on together. Zeroed, it is empty.
typedef struct {
  ref_array formulas; // pinned
  // The rest is about the solver of this generation.
  uint64_t generation;
  size_t loaded; // formulas
  size_t size;   // the variables and clauses that they took
  lit guard;     // LIT_FALSE until it has clauses, and always for the outermost layer
} layer;

typedef struct plsat_session {
  object object;
  solver_choice choice;
  encoding preferred;
  bool once;      // it serves one question, so unfinished encoding need not be kept
  size_t checked; // how many formulas of the first layer each model is checked against, at most
  bool closed;    // by its handle, while others still have a share
  lock lock;
  ARRAY(layer) layers; // what holds always, then each open scope
  layer *guest;        // one more, which the running search has brought
  uint64_t conflicts, calls;
  // What the last search left.
  index_array core;              // after a refutation: which of its assumptions it used
  ref_array core_formulas;       // the same, pinned, for the last whole question
  bool refuted;                  // whether that question ended in a refutation
  ARRAY(optimiser *) optimisers; // one for each objective of a question, for the same to resume
  // The solver, which is made on demand.
  backend *backend;
  encoder encoder;
  struct translator *translator; // null if everything is lowered
  bool tries_lowering;           // although the solver could propagate
  uint64_t generation;
  renewal renewal;
  size_t layers_size; // the sum of their sizes
  size_t loading;     // the layers before this one are loaded
  task *loader;       // encoding that a search left unfinished
  ref_array wanted;   // pinned: formulas that await a literal
  lit_array popped;   // guards to switch off
  lit_array assumed;
} session;

session *pl_session_new(context *ctx, const solver_choice *choice, encoding preferred, bool once);
// Interrupts the search that is using it, and frees all that it holds. Takes null.
void pl_session_close(session *s);
// Fails if it is closed or busy.
bool pl_session_is_free(const session *s);
// Forgets all but the record.
void pl_session_reset(session *s);

// Adds all of them or none.
void pl_session_add(session *s, const ref *formulas, size_t count);
void pl_session_push(session *s);
void pl_session_pop(session *s);
// Appends, pinned, every formula that holds now.
void pl_session_formulas(const session *s, ref_array *out);

// Call it before each question. `guest` may be null, and must live until the question ends.
void pl_session_begin(session *s, layer *guest);

// The functions below tick.

// Encodes what has been added, and gives each of `formulas` a literal.
bool pl_session_load(session *s, const ref *formulas, size_t count);
// Assumes each of `formulas`.
answer pl_session_solve(session *s, const ref *formulas, size_t count);
// After a model was found. It is checked against all that holds, and against what was assumed.
model *pl_session_model(session *s, const ref *assumed, size_t count);

#endif
