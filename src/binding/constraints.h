// Reads a constraint argument: a formula, a cnf, or a table of those and of clauses.
#ifndef PLSAT_BINDING_CONSTRAINTS_H
#define PLSAT_BINDING_CONSTRAINTS_H

#include "binding/values.h"

// Returns the constraint's formula, which is not pinned.
ref pl_constraint_at(lua_State *L, int index, place from);
// The same for what a check has returned, if that is neither nil nor a boolean.
ref pl_verdict_at(lua_State *L, int index);
// Raises an error unless the key at `index` can name a rule.
void pl_check_rule_name(lua_State *L, int index, int argument);
// The number of a table's entries. It raises an error if a key cannot name a rule, or if a list has
// a hole: a nil in a list is a rule that has been lost by mistake. So numbers serve as names only
// in a table that does not start like a list. `table` is an absolute index.
size_t pl_count_rules(lua_State *L, int table, place from);
// Whether that would raise an error.
bool pl_has_bad_key(lua_State *L, int table);
// Returns null if the value is not a cnf object. The caller gets no reference to it.
cnf *pl_test_cnf(lua_State *L, int index);

#endif
