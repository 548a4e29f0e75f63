// The entry and exit of every function of the module.
//
// A function leaves an error pending in the context and returns, as the core does, and the error is
// raised here. If garbage may have caused it, the garbage is collected and the function runs once
// more. So a function must change nothing unless it succeeds, and must leave its arguments intact.
#ifndef PLSAT_BINDING_ENTRY_H
#define PLSAT_BINDING_ENTRY_H

#include "binding/entry_table.h"

// Pops a value, and pushes the function with that value as its second upvalue.
void pl_push_entry(lua_State *L, const entry *e);
// Adds functions, which end with a null name, to the table on top.
void pl_register(lua_State *L, const entry *functions);
// Makes a type's metatable. Scripts cannot reach it. Without an `__index`, `methods` serves as one;
// with one, it is that function's second upvalue. A method's own second upvalue is `true`.
void pl_define_type(lua_State *L, type t, const char *name, const entry *metamethods,
                    const entry *methods);

void pl_add_methods(lua_State *L, type t, const entry *methods);
// Adds functions under names that are not methods of the type, but that users call by mistake.
void pl_add_fallbacks(lua_State *L, type t, const entry *fallbacks);

// Warns if the running function has been given a value after its first `most` arguments. `name` is
// the function that the user has called.
void pl_warn_of_extra_arguments(lua_State *L, const char *name, int most, bool is_method);

// Returns the context for a continuation, which Lua enters without going through this file.
context *pl_reenter(lua_State *L);
// Use as `return pl_leave(...)`, with the function's numbers of arguments and of results.
int pl_leave(lua_State *L, int arguments, int results);

#endif
