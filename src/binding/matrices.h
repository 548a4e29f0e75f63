// Reads the square matrices of `routes` and of set-up times.
#ifndef PLSAT_BINDING_MATRICES_H
#define PLSAT_BINDING_MATRICES_H

#include "base/square_matrix.h"
#include "binding/values.h"

// Each of these pushes a userdata that holds the entries. `from` names the field that has the
// matrix.

// The table is a list of rows.
square_matrix pl_matrix_at(lua_State *L, int index, place from);
// The list at `keys` has the keys of the rows and of the columns. Other entries are not read.
square_matrix pl_keyed_matrix_at(lua_State *L, int index, place from, int keys);

#endif
