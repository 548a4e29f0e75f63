// The module's state in one lua_State: its context, its types, and its accounts with the collector.
#ifndef PLSAT_BINDING_STATE_H
#define PLSAT_BINDING_STATE_H

#include "base/object.h"
#include "base/text.h"
#include "binding/versions.h"
#include "encode/weights.h"

typedef enum {
  TYPE_FORMULA,
  TYPE_INTEGER,
  TYPE_LEXICOGRAPHIC,
  TYPE_GRAPH,
  TYPE_MODEL,
  TYPE_CNF,
  TYPE_SOLVER,
  TYPE_MODELS,
  TYPE_PROBLEM,
  TYPE_CALL,
  TYPE_PROGRESS,
  TYPES
} type;

// What collector.c keeps, in bytes.
typedef struct {
  size_t reported;  // of the context's, those that Lua's collector knows of
  size_t prepaid;   // those that it has counted already, in the shape of handles
  size_t surviving; // those that the last full collection left
  size_t finalized; // handles that it has counted as live although they were garbage
  size_t owed;      // of those, what has fallen due
} accounts;

// What nesting.c keeps.
typedef struct {
  lua_State *thread;  // of the outermost function that is running, if any
  int anchor;         // a reference in the registry, which keeps that alive
  unsigned intruders; // at most so many have broken into it
  bool must_close;    // the state, as that function ends
} nesting;

// What pausing.c keeps.
typedef struct {
  int wrap;       // a reference in the registry to what pausing.lua returns, or 0
  int yield;      // likewise, a function that does
  bool has_pcall; // that can yield
  int relays;     // threads that are running in its place
} pausing;

typedef struct {
  context *ctx; // null once the state is closing
  const void *metatables[TYPES];
  int registered[TYPES]; // the same, as references in the registry
  int idle_function;     // likewise: a Lua function that does nothing
  int warned;            // likewise: the set of the places that have had a warning
  unsigned warnings;     // the size of that set
  int yield_clocks;      // likewise: see yield_clock.h
  accounts accounts;
  nesting nesting;
  pausing loop;
  uint64_t samples; // that have been drawn with no seed
  // About the function that is running.
  object *borrowed;    // see handles.h
  bool repeating;      // it has failed once, and garbage has been collected since
  int arguments;       // how many it was given
  double script_began; // when the script that may have called it did, or 0
  plsat_status raised; // the kind of the last error that came from the context
  text scratch;        // for a string on its way to Lua
  decimal number;      // for a weight on its way from or to Lua
} state;

// The chunk name of each of the module's scripts starts with this.
#define SCRIPT_PREFIX "=plsat."
// That of pausing.lua.
#define LOOP_NAME "=plsat"

// Pushes the state of this lua_State, which it makes the first time, with that finalizer.
void pl_push_state(lua_State *L, lua_CFunction finalize);
void pl_close_state(state *st);
// Null if the module is not open.
state *pl_find_state(lua_State *L);

// Every function of the module has the state as its first upvalue.
static inline state *pl_state(lua_State *L) { return lua_touserdata(L, lua_upvalueindex(1)); }

// Pushes a chunk of the module's own.
void pl_load_chunk(lua_State *L, const char *source, const char *name);

#endif
