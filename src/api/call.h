// A call is the host's handle of a query. Its function fills in the question, its options come
// next, and only its first slice binds it to its subject, because that depends on the options.
#ifndef PLSAT_API_CALL_H
#define PLSAT_API_CALL_H

#include "api/entry.h"
#include "query/query.h"

// The groups of options that a call may take. Every call takes a timeout, a limit on memory and
// `on_progress`. The goals and the check follow from the kind of question.
enum {
  TAKES_ENCODING = 1,
  TAKES_SEED = 2,
  TAKES_SOLVER = 4, // and `command`, `proof` and `search`
  TAKES_ASSUME = 8, // and `hint` and `conflicts`
  TAKES_OVER = 16,
  TAKES_OWN_SOLVER = TAKES_ENCODING | TAKES_SEED | TAKES_SOLVER | TAKES_ASSUME,
};

typedef struct {
  plsat_callback function;
  void *data;
} callback;

struct plsat_call {
  object object;
  const char *name; // of the function that made it
  query *query;     // has a share
  unsigned takes;
  void (*bind)(plsat_call *c); // If it is set, it runs before the query starts, and so for each
                               // step of a listing.

  // The subject is the session, or else the cnf or the problem, or else the formula.
  session *session; // has a share
  object *subject;  // has a share: a cnf or a problem
  ref formula;      // pinned
  ref_array over;   // a projection
  bool has_over;

  callback on_progress, on_model, check;
  ref_array added; // pinned: the constraints that the running check has added
  enum { CALL_FRESH, CALL_RUNNING, CALL_BETWEEN_MODELS, CALL_OVER } state;
  plsat_status status; // how it ended, or how its last step did
  bool is_advancing;   // A callback of it is running.
  double reported_at, ended_at;
};

// Returns a call with one share, or null.
plsat_call *pl_call_new(api_entry *e, const question_kind *kind, unsigned takes,
                        void (*bind)(plsat_call *));
// This is `plsat_advance` for a caller that has entered. It leaves an error pending.
plsat_status pl_call_advance(plsat_call *c, double seconds);

static inline bool pl_call_is(const plsat_call *c, const question_kind *kind) {
  return c && c->query->kind == kind;
}

// These are `pl_api_attempt` and `pl_api_leave` for a function that sets an option. The first fails
// unless the option applies and the call has yet to start, and the second then fails the call too.
bool pl_call_attempt(api_entry *e, const plsat_call *c, bool applies);
plsat_status pl_call_leave_option(api_entry *e, plsat_call *c);

// Fails unless the call has the result that `what` names. Returns whether there is no error.
bool pl_call_require(api_entry *e, const plsat_call *c, bool has_it, const char *what);
// Returns the best model of a call that is over or paused, or null. The call keeps its share.
model *pl_call_model(plsat_call *c);

// Reads the solver, the command, the proof and the seed.
void pl_api_read_choice(api_entry *e, const plsat_options *options, solver_choice *choice);

#endif
