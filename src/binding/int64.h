// Converts 64-bit integers from and to Lua. One that a Lua number cannot hold becomes a decimal
// string. On input, any integer from 2^53 up may be a string, so one script can serve every Lua.
#ifndef PLSAT_BINDING_INT64_H
#define PLSAT_BINDING_INT64_H

#include "binding/state.h"

// A scaled price such as 19.99 * 100 is an integer except for an error in its last bits.
bool pl_is_nearly_whole(lua_Number number);
// Accepts such a string, or a number that is nearly an integer. Where numbers are doubles, one past
// 2^53 is refused, as it may have been rounded already.
bool pl_test_wide(lua_State *L, int index, wide *value);
// The same, if it fits 64 bits.
bool pl_test_whole(lua_State *L, int index, lua_Integer *value);
// Returns advice for a number that these refuse, or null for any other value.
const char *pl_number_advice(lua_State *L, int index);

int pl_push_wide(lua_State *L, wide value);

#endif
