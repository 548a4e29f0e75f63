// Whatever stands for a constraint: a formula, a cnf, or a table of those and of clauses.
#ifndef PLSAT_BINDING_CONSTRAINTS_H
#define PLSAT_BINDING_CONSTRAINTS_H

#include "binding/values.h"

// Its formula, which is not pinned.
ref pl_constraint_at(lua_State *L, int index, place from);
// Raises an error unless the key at `index` can name a rule.
void pl_check_rule_name(lua_State *L, int index, int argument);
// Null if it is not a cnf object. It is not borrowed.
cnf *pl_test_cnf(lua_State *L, int index);

#endif
