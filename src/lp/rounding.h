// Mixed-integer rounding (MIR) cuts (Marchand and Wolsey, 2001), which tighten a row with unequal
// coefficients. They use only the columns' global bounds, so they hold at every node.
#ifndef PLSAT_LP_ROUNDING_H
#define PLSAT_LP_ROUNDING_H

#include "lp/simplex.h"

// The entries add up to at least `bound`. They must not be the simplex method's own.
typedef struct {
  const entry *entries;
  size_t size;
  int64_t bound;
} inequality;

// Adds the deepest cut from the row, if one is deep enough. `scratch` is the caller's to free.
bool pl_add_mir_cut(simplex *lp, inequality row, entry_array *scratch);

#endif
