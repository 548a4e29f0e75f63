// A call is the Lua handle of a query that can take long. It is closed when its function ends, so
// an error or an abandoned coroutine cancels the query. Between slices of work it runs the host's
// hook, has models checked, reports progress and yields.
#ifndef PLSAT_BINDING_CALL_H
#define PLSAT_BINDING_CALL_H

#include "binding/constraints.h"
#include "binding/options.h"

typedef struct call call;

// Pushes the results. The call is on top of the stack, and no error is pending.
typedef int finisher(lua_State *L, call *c);

// The state of progress reports. A listing carries it from step to step.
typedef struct {
  double reported_at; // 0 before the first slice
  double earlier_seconds;
  uint64_t earlier_conflicts;
} pace;

struct call {
  query *query; // null once it is closed, or if it could not be made
  finisher *finish;
  int index; // on the stack; the arguments are below it
  controls controls;
  pace pace;
  double yielded_at;
  bool returns_errors;   // a bad file returns nil and a message instead of raising
  bool repeatable;       // it may be retried after collecting garbage
  bool is_closed_at_end; // it is marked to-be-closed; see `pl_make_call`
  bool owes_yield;       // a hook wanted to yield and could not
  enum { YIELDING_UNKNOWN, YIELDING_POSSIBLE, YIELDING_IMPOSSIBLE } yielding;
  int main_hook_mask, hook_count;
  lua_Hook hook;
};

// The call's user values. They must include every Lua value that the query points to.
enum { CALL_ON_PROGRESS = 1, CALL_ON_MODEL, CALL_CHECK, CALL_INPUT, CALL_USER_VALUES = CALL_INPUT };

// Truncates the stack to `options`, a table that may have only the keys in `known`, the goals if
// the kind optimises, and `check` if it gives models. Pushes a call of that kind with those
// options, and returns its query, or null after an error.
void *pl_new_call(lua_State *L, const question_kind *kind, int options, unsigned known);
// Like `pl_new_call`, but a call that never paused can be reused if its finisher pops it.
void *pl_make_call(lua_State *L, const question_kind *kind, int options, unsigned known);
void pl_add_options(lua_State *L, call *c, int index, int argument, unsigned wanted);
// Returns the call that `pl_new_call` pushed after `options`.
static inline call *pl_call_after(lua_State *L, int options) {
  return lua_touserdata(L, options + 1);
}

// Use as `return pl_run_call(...)`.
int pl_run_call(lua_State *L, call *c, finisher *finish);
void pl_push_model(lua_State *L, const query *q, model *m);
// Pushes nil and the reason that there is no result.
int pl_push_failure(lua_State *L, const query *q);

#endif
