// Whole numbers on their way from and to Lua. One that a Lua number cannot hold is a decimal
// string. On the way in, any of 2^53 or more may be one, so that a script can serve every Lua.
#ifndef PLSAT_BINDING_INT64_H
#define PLSAT_BINDING_INT64_H

#include "binding/state.h"

// A price that has been scaled, as in 19.99 * 100, prints as whole and is off in its last bits
// only.
bool pl_is_nearly_whole(lua_Number number);
// Such a string, or a number with a whole value but for a float's last bits. Where numbers are
// doubles, one past 2^53 is refused: it may have been rounded already.
bool pl_test_wide(lua_State *L, int index, wide *value);
// The same, if it fits 64 bits.
bool pl_test_whole(lua_State *L, int index, lua_Integer *value);
// What to write in place of a number that is neither. Null for any other value.
const char *pl_number_advice(lua_State *L, int index);

// Returns 1.
int pl_push_wide(lua_State *L, wide value);

#endif
