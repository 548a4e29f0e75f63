// The module's state in one lua_State: its context, its types, and its pacing of the collector.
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
  TYPE_CALENDAR,
  TYPE_MODEL,
  TYPE_CNF,
  TYPE_SOLVER,
  TYPE_MODELS,
  TYPE_PROBLEM,
  TYPE_CALL,
  TYPE_PROGRESS,
  TYPES
} type;

// The byte counts of collector.c.
typedef struct {
  size_t reported;  // the context's bytes that Lua's collector knows of
  size_t prepaid;   // bytes that it has already counted through handles
  size_t surviving; // the context's bytes after the last full collection
  size_t finalized; // dead handles that it has counted as live
  size_t owed;      // the part of those that is now to be charged
} accounts;

// The state of nesting.c.
typedef struct {
  lua_State *thread; // of the outermost function that is running, if any
  int anchor;        // a reference in the registry, which keeps that alive
  unsigned nested;   // an upper bound on the functions nested inside it
  bool must_close;   // close the state when that function ends
} nesting;

// The state of pausing.c.
typedef struct {
  int wrap;       // a reference in the registry to what pausing.lua returns, or 0
  int yield;      // likewise, to a function that yields
  bool has_pcall; // this Lua has a `pcall` that can yield
  int relays;     // the depth of the threads that stand in for such a `pcall`
} pausing;

typedef struct {
  context *ctx; // null once the state is closing
  const void *metatables[TYPES];
  int registered[TYPES]; // the same, as references in the registry
  int idle_function;     // likewise: a Lua function that does nothing
  int warned;            // likewise: the set of the places that have had a warning
  unsigned warnings;     // the size of that set
  int yield_clocks;      // likewise: see pausing.h
  accounts accounts;
  nesting nesting;
  pausing loop;

  // The fields below describe the running function.
  object *borrowed;    // see handles.h
  bool repeating;      // it has failed once, and garbage has been collected since
  int arguments;       // how many it was given
  double script_began; // when the calling built-in script started, or 0
  plsat_status raised; // the kind of the last error that came from the context
  text scratch;        // for a string on its way to Lua
  decimal number;      // for a weight on its way from or to Lua
} state;

// The chunk name of each of the module's scripts starts with this.
#define SCRIPT_PREFIX "=plsat."
// This is the chunk name of pausing.lua.
#define LOOP_NAME "=plsat"

// Pushes the module's state, and on first use creates it with that finalizer.
void pl_push_state(lua_State *L, lua_CFunction finalize);
void pl_close_state(state *st);
// Returns null if the module is not open.
state *pl_find_state(lua_State *L);

// Every function of the module has the state as its first upvalue.
static inline state *pl_state(lua_State *L) { return lua_touserdata(L, lua_upvalueindex(1)); }

void pl_load_chunk(lua_State *L, const char *source, const char *name);

#endif
