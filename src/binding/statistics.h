// Statistics as a Lua table that prints as text.
#ifndef PLSAT_BINDING_STATISTICS_H
#define PLSAT_BINDING_STATISTICS_H

#include "binding/entry.h"

void pl_push_statistics(lua_State *L, statistics shown);
// Sets a field of the table on top.
void pl_set_count(lua_State *L, const char *name, uint64_t count);

#endif
