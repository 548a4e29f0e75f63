// One call that can take long, from its options to its answer. Each kind of question is a struct
// that starts with a query, and adds what is asked and what was found.
//
// The Lua binding, the C interface and the command all make one, fill it in, start it, advance its
// job until that is over, conclude it, and release it. Releasing it earlier cancels it.
#ifndef PLSAT_QUERY_QUERY_H
#define PLSAT_QUERY_QUERY_H

#include "encode/cnf.h"
#include "query/goals.h"
#include "query/hint.h"

typedef struct {
  size_t size;                      // of its struct
  void (*search)(void *question);   // the body of its job
  void (*conclude)(void *question); // optional: after the job, unless an error ended it
  void (*clear)(void *question);    // optional: frees its own fields
  bool patient;                     // see job.h
  model *(*best)(void *question);   // optional: see `pl_query_best`
  bool optimises;                   // it takes goals
  // A question that gives models has this. It pins in `roots` the formulas and atoms that are part
  // of its problem, besides the session's and the assumptions.
  void (*mention)(void *question, ref_array *roots);
} question_kind;

typedef struct {
  limits allowed;
  solver_choice choice;
  encoding preferred;
  ref_array assumed; // pinned
  hint hint;         // for the first search, which uses it up
  goal_options goals;
  bool names_models; // so that they can print themselves
  bool has_check;    // The host judges each model; see check.h.
} query_options;

typedef enum { CHECK_ACCEPTS, CHECK_REJECTS, CHECK_ADDS } check_verdict;

// This is the state of check.h.
typedef struct {
  model *candidate; // The search holds it while it waits for the verdict.
  check_verdict verdict;
  ref constraint;      // It is pinned while the verdict is CHECK_ADDS.
  layer lazy;          // These are the lazy constraints, which a session takes as its guest.
  ref_array given;     // pinned: the constraints that the host has given
  ref_array variables; // pinned
  bool has_variables;
} checker;

typedef struct {
  object object;
  const question_kind *kind;
  query_options options;
  job job;
  session *session; // what must hold, for the questions that need one
  lock *lock;       // in an object that the question has a share in
  bool started;
  answer answer;
  name_list *names; // for its models; it may be null
  bool has_names;   // that list is complete
  checker check;
} query;

// The question's struct, zeroed but for its query; or null.
void *pl_query_new(context *ctx, const question_kind *kind);

// Give a question its session with one of these, once its options are set.

// A session of its own. `once` is as for `pl_session_new`.
void pl_query_use_formula(query *q, ref f, bool once);
// The same with a cnf's clauses and bindings, except the binding of `replaced`, which may be null.
void pl_query_use_cnf(query *q, const cnf *c, const ref_array *replaced);
void pl_query_use_session(query *q, session *s, layer *guest);
// The same for a question whose answer replaces the session's last, and its core.
void pl_query_ask_session(query *q, session *s, layer *guest);
// Holds the lock until the question is concluded. Fails if it is taken.
bool pl_query_lock(query *q, lock *l, const char *what);

// If a timeout or an interrupt came while the question was being filled in, the job is over at
// once, for that reason. After any other error it is over too, and the error is still pending.
void pl_query_start(query *q);
void pl_query_conclude(query *q);
// Lets a question that is concluded, or has not begun, be given its session and asked again.
void pl_query_rewind(query *q);
// While the job is paused: the best model so far, which the question keeps until it goes on; or
// null. An error ends the job.
model *pl_query_best(query *q);

// Gives a model of the question the names of its variables, unless it has some.
void pl_query_name_model(const query *q, model *m);

// For questions.

// Lists the names, if they are wanted. A question need call it only to have that done early.
void pl_query_list_names(query *q);
// Pins in `roots` the assumptions, and whatever the question mentions.
void pl_query_own_roots(query *q, ref_array *roots);
// The `mention` of a question that has no variables of its own.
void pl_query_mention_nothing(void *question, ref_array *roots);
// Records the assumptions that a refutation blames: all of them, or those of its last core.
void pl_query_record_core(const query *q, bool blame_all);
// The `conclude` of a question that has nothing else to do: it blames the last core.
void pl_conclude_by_core(void *question);

#endif
