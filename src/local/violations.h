// Conjuncts as constraints of local search. A violation says how far a conjunct is from holding.
#ifndef PLSAT_LOCAL_VIOLATIONS_H
#define PLSAT_LOCAL_VIOLATIONS_H

#include "local/compiler.h"

// All of these tick.

void pl_require_formula(compiler *c, ref f);
void pl_require_distinct(compiler *c, item_run run);
// This also gives the variables of the inverse their expressions, so it comes before they are
// compiled.
void pl_require_inverse(compiler *c, uint32_t index);
// This is for the resources of a timetable.
void pl_require_slots(compiler *c);

#endif
