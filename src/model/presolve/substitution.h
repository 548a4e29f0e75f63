// Presolve on the formulas. A variable that only names a constant or an expression is replaced by
// it, so that a model with such names has the same components, rows and relaxation as one without.
#ifndef PLSAT_MODEL_PRESOLVE_SUBSTITUTION_H
#define PLSAT_MODEL_PRESOLVE_SUBSTITUTION_H

#include "model/formulation.h"

typedef struct {
  ref variable;
  integer value; // It is the variable's distance from its least value.
} definition;

// Both fields of each are pinned. A value mentions no variable that is defined before it.
typedef ARRAY(definition) definition_array;

// Rewrites `f`, whose hard formulas must be conjuncts, and appends the variables that it has
// removed. It ticks.
void pl_substitute_variables(context *ctx, formulation *f, definition_array *removed);
void pl_definitions_free(context *ctx, definition_array *removed);

#endif
