// What the file functions need of `maxsat`.
#ifndef PLSAT_BINDING_MAXSAT_H
#define PLSAT_BINDING_MAXSAT_H

#include "binding/call.h"
#include "query/maxsat.h"

// Pins the `hard` and `soft` at those indices, which may be nil, in lists that a handle must own.
// A soft integer is stated as soft formulas, unless `cost` is not null and can take the whole cost.
// It returns whether that is so. `*cost` is not pinned.
bool pl_read_statement(lua_State *L, int argument, int hard_index, int soft_index, ref_array *hard,
                       soft_list *soft, integer *cost);
// Reads them into a new optimiser for the query, and adds the query's assumptions. The query's call
// must be just below `hard_index`.
void pl_read_maxsat(lua_State *L, maxsat_question *q, int hard_index, int soft_index);
// Pushes the table of results.
int pl_finish_maxsat(lua_State *L, call *c);

#endif
