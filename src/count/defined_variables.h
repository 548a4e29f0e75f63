// Eliminating a variable by resolution preserves the projected count if the variable is not
// counted, or if the other counted variables define it (Lagniez, Lonca and Marquis, 2016). Of a
// circuit, this leaves only the gates that lead to a constrained output.
#ifndef PLSAT_COUNT_DEFINED_VARIABLES_H
#define PLSAT_COUNT_DEFINED_VARIABLES_H

#include "count/pb_formula.h"

// Eliminates such variables wherever that shrinks the formula. The variables of rows and of
// the formulas in `kept` stay. It may pause.
void pl_eliminate_defined_variables(pb_formula *l, const ref_array *kept);
// Given values for the counted variables that are left, this sets those that were eliminated.
void pl_restore_defined_variables(const pb_formula *l, uint8_t *values);

#endif
