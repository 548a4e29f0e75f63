// The module's state in one lua_State: its context, its types, and its dealings with the collector.
//
// A Lua error may come from almost any call, so C memory always belongs to a userdata before such a
// call is made. The graph is collected only as a function is entered, and never inside a finalizer,
// so the formulas that a function has made but not yet pinned are safe.
#ifndef PLSAT_BINDING_STATE_H
#define PLSAT_BINDING_STATE_H

#include "formula/integer.h"

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

#if LUA_VERSION_NUM != 504
#error "plsat needs Lua 5.4"
#endif

typedef enum {
  TYPE_FORMULA,
  TYPE_INTEGER,
  TYPE_MODEL,
  TYPE_CNF,
  TYPE_SOLVER,
  TYPE_MODELS,
  TYPE_PROBLEM,
  TYPE_CALL,
  TYPE_PROGRESS,
  TYPES
} type;

typedef struct {
  context *ctx; // null once the state is closing
  const void *metatables[TYPES];
  int registered[TYPES]; // the same, as references in the registry
  int idle_function;     // likewise: a Lua function that does nothing
  size_t reported;       // the bytes that the collector knows of
  size_t prepaid;        // the bytes that it has counted already, in the shape of handles
  size_t surviving;      // the bytes that the last full collection left
  bool starved;          // memory ran out, so a full collection is due
  text scratch;          // for a string on its way to Lua
} state;

// Pushes the state of this lua_State, which it makes the first time.
void pl_push_state(lua_State *L);
// Null if the module is not open.
state *pl_find_state(lua_State *L);

// Every function of the module has the state as its first upvalue.
static inline state *pl_state(lua_State *L) { return lua_touserdata(L, lua_upvalueindex(1)); }
// Adds functions to the table on top.
void pl_register(lua_State *L, const luaL_Reg *functions);
// Makes a type's metatable. Scripts cannot reach it. Without an `__index`, `methods` serves as one;
// with one, it is that function's second upvalue.
void pl_define_type(lua_State *L, type t, const char *name, const luaL_Reg *metamethods,
                    const luaL_Reg *methods);

// Every function but a finalizer starts with this.
context *pl_enter(lua_State *L);
// Runs Lua's collector in full, and then the graph's.
void pl_collect_all(lua_State *L);

// Pushes a zeroed userdata.
void *pl_new_object(lua_State *L, type t, size_t size, int user_values);
// Null if the value is of another type.
void *pl_test_object(lua_State *L, int index, type t);
// Pushes the scratch text, and empties it.
int pl_push_scratch(lua_State *L);
// As an integer if it fits, else as a decimal string.
void pl_push_wide(lua_State *L, wide value);

// The errors below are reported at the user's line, also from inside one of the module's scripts.
_Noreturn void pl_error(lua_State *L, const char *format, ...);
_Noreturn void pl_argument_error(lua_State *L, int argument, const char *format, ...);
// Raises the context's pending error, or the given one, which has been cleared already.
_Noreturn void pl_raise(lua_State *L, plsat_status status);

static inline void pl_check(lua_State *L, context *ctx) {
  if (!pl_ok(ctx)) pl_raise(L, pl_recover(ctx));
}

// What each file adds to the module's table, which is on top.
int pl_open_formulas(lua_State *L);
int pl_open_pool(lua_State *L);
int pl_open_integers(lua_State *L);
int pl_open_models(lua_State *L);
int pl_open_cnf(lua_State *L);
int pl_open_calls(lua_State *L);
int pl_open_solving(lua_State *L);
int pl_open_solver(lua_State *L);
int pl_open_enumeration(lua_State *L);
int pl_open_reasons(lua_State *L);
int pl_open_maxsat(lua_State *L);
int pl_open_files(lua_State *L);
int pl_open_scripts(lua_State *L);

// The chunk name of each of the module's scripts starts with this.
#define SCRIPT_PREFIX "=plsat."

#endif
