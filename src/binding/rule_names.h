// The keys of a table of rules. The order of `next` differs between runs and answers must not, so
// rules are always taken in the order of their names.
#ifndef PLSAT_BINDING_RULE_NAMES_H
#define PLSAT_BINDING_RULE_NAMES_H

#include "binding/values.h"

// Pushes the keys as a list, with numbers before strings, and returns its length. `table` is an
// absolute index, and an error names `argument`.
size_t pl_push_sorted_names(lua_State *L, int table, int argument);
// Pushes an item of such a list. Nil in its place stands for the list 1, 2, 3 and so on.
void pl_push_name(lua_State *L, int names, lua_Integer position);
// The place of the value whose key is at `name`, in the table at `of`. It may push strings, which
// must stay on the stack while the place is in use.
place pl_place_of_name(lua_State *L, int name, place of);

#endif
