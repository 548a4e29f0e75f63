// An incremental solver over formulas. Adding only records a formula; the next search encodes it,
// under that search's budget. The formulas of a scope are guarded by a literal that is assumed
// until the scope is popped, so learnt clauses always stay true.
//
// The solver is only a cache of that record. After an error, or once it is full of clauses that no
// longer matter (rebuild.h), it is dropped and loaded afresh.
#ifndef PLSAT_QUERY_SESSION_H
#define PLSAT_QUERY_SESSION_H

#include "base/job.h"
#include "engine/optimiser.h"
#include "formula/names.h"
#include "query/rebuild.h"
#include "query/spare_draws.h"

// Formulas that are switched on together. Zeroed, it is empty.
typedef struct {
  ref_array formulas; // pinned
  name_list *names;   // of the first `named` formulas, and of the layers below; it may be null
  size_t named;
  // The rest is about the solver of this generation.
  uint64_t generation;
  size_t loaded; // formulas
  size_t size;   // the variables and clauses that they took
  lit guard;     // LIT_FALSE until it has clauses, and always for the outermost layer
} layer;

// These let a question control one search.
typedef struct search_hooks {
  // Formulas that are to have a literal, and numbers that are to have digits or else a view.
  const ref_array *needed;
  // This is called with the solver loaded, and again if that is replaced. It may add to the
  // session's `assumed`, and set the backend's mode for this search.
  void (*prepare)(struct search_hooks *self, struct plsat_session *s);
  uint64_t conflicts;     // after which a built-in solver gives up, or UNLIMITED
  bool keeps_preferences; // The preferred phases of the last search stay.
  uint64_t loaded_by;     // the generation that has what is needed, from 1
} search_hooks;

// A session may keep two formulas for counting, as count_race.c explains.
enum { REDUCED_FORMULA, WHOLE_FORMULA, COUNTED_FORMULAS };

typedef struct plsat_session {
  object object;
  solver_choice choice;
  encoding preferred;
  bool once; // it serves one question, so unfinished encoding need not be kept
  bool
      is_one_shot; // It serves one question, even if that has a hint and so needs several searches.
  bool closed;     // Its handle has closed it, but others still have a share.
  lock lock;
  ARRAY(layer) layers; // what holds always, then each open scope
  layer *guest;        // a layer that the running question has brought
  uint64_t conflicts, calls;
  uint64_t changes; // counts the changes to its formulas
  uint64_t samples; // counts the samples that were drawn without a seed of their own
  // What the last search left.
  index_array core;        // after a refutation: which of its assumptions it used
  ref_array core_formulas; // the same, pinned, for the last whole question
  bool refuted;            // whether that question ended in a refutation
  // These are kept so that the same question resumes them. The first is for satisfaction, and the
  // others are for each objective of a question.
  ARRAY(optimiser *) optimisers;
  // For satisfaction and for optimisation, this counts the calls in a row that the session's solver
  // has won against the engine. It is negative if the engine has won them.
  int wins[2];
  unsigned cut_short;    // This counts the searches in a row that a limit has ended.
  bool has_left_hint;    // This search has begun to alternate with one that ignores its hint.
  statistics statistics; // of the last search
  struct counting_portfolio *counting_portfolios[COUNTED_FORMULAS]; // for the next count
  bool has_whole_formula_lost;                                      // its last race
  spare_draws spare;                                                // for the next uniform sample
  struct flipper *flipper;                                          // for the next backbone
  struct plsat_session *propagating; // for `propagate`; it has a share
  model *last_best;                  // of a MaxSAT question; has a share
  // The solver, which is made on demand.
  backend *backend;
  encoder encoder;
  struct translator *translator; // null if everything is bit-blasted
  bool is_bit_blasted;           // It has switched from propagators to bit-blasting.
  bool has_relaxation;           // Its program gets all the rows of the LP relaxation.
  uint64_t generation;
  rebuild rebuild;
  size_t layers_size; // the sum of their sizes
  size_t loading;     // the layers before this one are loaded
  task *loader;       // encoding that a search left unfinished
  ref_array wanted;   // pinned: formulas that await a literal, and numbers a view
  lit_array popped;   // guards to switch off
  lit_array assumed;
  lit_array preferred_last; // by the last search, and for it alone
} session;

// The statistics give this name to a session's solver.
extern const char pl_session_name[];

session *pl_session_new(context *ctx, const solver_choice *choice, encoding preferred, bool once);
// Makes a session for an auxiliary question, which has no formulas and writes no proof.
session *pl_session_aside(context *ctx, const solver_choice *choice, encoding preferred);
// The same with the formulas of `s`, and no seed. With SOLVER_DEFAULT it has the same solver.
session *pl_session_copy(const session *s, solver_kind kind, encoding preferred);
// Interrupts the search that is using it, and frees all that it holds. Takes null.
void pl_session_close(session *s);
// Fails if it is closed or busy.
bool pl_session_is_free(const session *s);
// The next search loads a fresh one.
void pl_session_drop_solver(session *s);
// Forgets all but the record.
void pl_session_reset(session *s);

// Adds all of them or none.
void pl_session_add(session *s, const ref *formulas, size_t count);
void pl_session_push(session *s);
void pl_session_pop(session *s);
// Appends, pinned, every formula that holds now.
void pl_session_formulas(const session *s, ref_array *out);

// The named variables of those formulas, or null. The session keeps the list. It ticks.
name_list *pl_session_names(session *s);

// Call it before each question. `guest` may be null, and must live until the question ends.
void pl_session_begin(session *s, layer *guest);

// The guest's depth is one past the scopes. Null if there is no such layer.
layer *pl_session_layer_at(session *s, size_t depth);
// Takes all formulas out of the guest.
void pl_session_empty_guest(session *s);

// These give the size of what its solver has loaded. The first adds up the variables and clauses.
size_t pl_session_size(const session *s);
model_size pl_session_model_size(const session *s);

// The functions below tick.

// Whether the session's formulas and `assumed` have so many visits on routes that only local search
// will get far with them.
bool pl_has_large_routes(const session *s, const ref_array *assumed);
// Encodes what has been added, and gives each of `formulas` a literal.
bool pl_session_load(session *s, const ref *formulas, size_t count);
// Assumes each of `formulas`.
answer pl_session_solve(session *s, const ref *formulas, size_t count);
// The same, and a model that it finds replaces `*found`, unless `found` is null.
answer pl_session_find(session *s, const ref_array *assumed, model **found);
// Only propagates assumptions that have been loaded, in a session without scopes.
answer pl_session_probe(session *s, const ref_array *assumed);
// `pl_session_solve` with hooks.
answer pl_session_solve_with(session *s, search_hooks *how, const ref *formulas, size_t count);
// For `prepare`: makes the literal its variable's first choice in this search.
void pl_session_prefer(session *s, lit l);
// The theory's view of a number that has been loaded, or VIEW_ZERO if it has none.
view pl_session_view(const session *s, ref number);
// Decodes the model that was just found, and checks it against all formulas and the assumptions.
model *pl_session_model(session *s, const ref *assumed, size_t count);

#endif
