// Conjuncts as constraints of local search. A violation says how far a conjunct is from holding.
#ifndef PLSAT_LOCAL_VIOLATIONS_H
#define PLSAT_LOCAL_VIOLATIONS_H

#include "local/compiler.h"

// Both tick.
void pl_require_formula(compiler *c, ref f);
// Returns the expression of each item, which the caller frees, or null. None tests for one value.
expression *pl_compile_items(compiler *c, item_run run);

#endif
