// A call that can take long. Its query lives in a userdata, so an error or an abandoned coroutine
// frees it. Between slices of work it runs the host's hook, reports progress and yields.
#ifndef PLSAT_BINDING_CALL_H
#define PLSAT_BINDING_CALL_H

#include "binding/options.h"

typedef struct call call;

// Pushes the results. The stack is as it was when the call was started, and no error is pending.
typedef int finisher(lua_State *L, call *c);

struct call {
  query query;
  finisher *finish;
  int index; // on the stack
  bool has_callback;
  bool returns_errors; // a bad file is an outcome, not a misuse
  double yield_every, yielded_at, reported_at;
  int main_hook_mask, hook_count;
  lua_Hook hook;
  // For calls that are not searches.
  const char *string; // an argument
  size_t length;
  void *product;
  void (*discard)(void *product); // frees a product that was not taken
  unsigned detail;
};

enum { CALL_ON_PROGRESS = 1 }; // its user value

// Fixes the arguments as those up to `options`, which must have only the keys in `known`, and
// pushes the call with those options read.
call *pl_new_call(lua_State *L, int options, unsigned known);
call *pl_call_at(lua_State *L, int index);
// Makes the query's constraints those of the argument: a cnf, a formula or a list of clauses.
void pl_use_constraint(lua_State *L, call *c, int argument);
// Use as `return pl_run_call(...)`. `body` is given the query, which is also the call.
int pl_run_call(lua_State *L, call *c, void (*body)(void *), finisher *finish);

// Pushes nil and why there is no result.
int pl_push_failure(lua_State *L, const query *q);

// Shared by the module's functions and a session's methods.
int pl_finish_model(lua_State *L, call *c);
int pl_finish_optimum(lua_State *L, call *c);
void pl_read_objective(lua_State *L, call *c, int argument, bool maximize);

#endif
