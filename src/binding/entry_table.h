// How a function of the module is described in the tables that register it.
#ifndef PLSAT_BINDING_ENTRY_TABLE_H
#define PLSAT_BINDING_ENTRY_TABLE_H

#include "binding/state.h"

#include <limits.h>

typedef enum {
  ORDINARY,
  MAKES_CALL, // it makes a `call` (call.h), and so may pause
  // It allocates nothing and cannot fail, so it may run at any time. It is skipped once the state
  // closes.
  ONLY_FREES,
} entry_kind;

enum { ANY_NUMBER = INT_MAX };

typedef struct {
  const char *name;
  int (*function)(lua_State *L, context *ctx);
  entry_kind kind;
  // The most arguments that it takes, including `self`. Further ones get a warning. Lua decides
  // what a metamethod is given, so those are not checked.
  int arguments;
} entry;

// Every function of the module has its entry as its third upvalue.
static inline const entry *pl_running_entry(lua_State *L) {
  return lua_touserdata(L, lua_upvalueindex(3));
}

#endif
