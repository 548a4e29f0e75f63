// Formulas as text for people.
#ifndef PLSAT_FORMULA_PRINT_H
#define PLSAT_FORMULA_PRINT_H

#include "formula/integer.h"

// Of a variable of either kind, or of a digit.
void pl_put_name(context *ctx, text *out, ref variable);
// In the notation of the Lua interface. Long ones are cut short with "...".
void pl_put_formula(context *ctx, text *out, ref f);
void pl_put_integer(context *ctx, text *out, integer a);
// The whole graph below `f`, for Graphviz.
void pl_put_dot(context *ctx, text *out, ref f);

#endif
