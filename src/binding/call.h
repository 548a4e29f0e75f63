// A call that can take long. It is the handle of a query, and is closed as its function ends, so an
// error or an abandoned coroutine cancels the query. Between slices of work it runs the host's
// hook, reports progress and yields.
#ifndef PLSAT_BINDING_CALL_H
#define PLSAT_BINDING_CALL_H

#include "binding/constraints.h"
#include "binding/options.h"

typedef struct call call;

// Pushes the results. The call is on top of the stack, and no error is pending.
typedef int finisher(lua_State *L, call *c);

// What reports of progress go by. A listing carries this from step to step.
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
  bool returns_errors;   // a bad file is an outcome, not a misuse
  bool repeatable;       // after collecting garbage
  bool is_closed_at_end; // of its function; see `pl_make_call`
  bool owes_yield;       // to a hook
  enum { YIELDING_UNKNOWN, YIELDING_POSSIBLE, YIELDING_IMPOSSIBLE } yielding;
  int main_hook_mask, hook_count;
  lua_Hook hook;
};

// Its user values. Whatever of Lua's the query points to must be among them.
enum { CALL_ON_PROGRESS = 1, CALL_ON_MODEL, CALL_INPUT, CALL_USER_VALUES = CALL_INPUT };

// Fixes the arguments as those up to `options`, which must have only the keys in `known`. Pushes a
// call of that kind with those options read, and returns its question; or null after an error.
void *pl_new_call(lua_State *L, const question_kind *kind, int options, unsigned known);
// The same, but a call that has not had to pause can be run again and again, if its finisher takes
// it off the stack.
void *pl_make_call(lua_State *L, const question_kind *kind, int options, unsigned known);
// Reads more options into the call.
void pl_add_options(lua_State *L, call *c, int index, int argument, unsigned wanted);
// The call that follows `options`.
static inline call *pl_call_after(lua_State *L, int options) {
  return lua_touserdata(L, options + 1);
}

// Use as `return pl_run_call(...)`.
int pl_run_call(lua_State *L, call *c, finisher *finish);
// Pushes nil and why there is no result.
int pl_push_failure(lua_State *L, const query *q);

#endif
