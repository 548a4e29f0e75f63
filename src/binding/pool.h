// What the walks over a user's tables need of a pool.
#ifndef PLSAT_BINDING_POOL_H
#define PLSAT_BINDING_POOL_H

#include "binding/state.h"

// If a pool has both v("a") and v("a", 1), the first is at ["a"][OWN_VALUE_KEY].
#define OWN_VALUE_KEY "()"

// Pushes the table itself, or for a pool a plain table that has v(a, b, c) at [a][b][c]. It ticks.
void pl_push_contents(lua_State *L, int table);

#endif
