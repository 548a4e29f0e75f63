// Integers. Each is a linear sum over formulas and ladders, even a product or a maximum, so it
// needs no side condition and any model can evaluate it. A small variable is a ladder (the order
// encoding of Tamura and others, 2009); a large one is a sum of bits.
#ifndef PLSAT_FORMULA_INTEGER_H
#define PLSAT_FORMULA_INTEGER_H

#include "formula/linear.h"

typedef struct {
  ref sum;        // a NODE_SUM, or REF_FALSE for a constant
  wide constant;  // added to the sum
  wide low, high; // the value is always within these, and they fit an int64_t
} integer;

// Integers being added up.
typedef struct {
  linear sum;
  wide low, high;
} accumulator;

void pl_accumulate(context *ctx, accumulator *total, integer a, wide factor);
void pl_accumulate_formula(context *ctx, accumulator *total, ref f, wide factor);
// Frees the accumulator.
integer pl_accumulated(context *ctx, accumulator *total);

integer pl_integer_constant(int64_t value);
// Needs low <= high. `name` may be null.
integer pl_integer_variable(context *ctx, int64_t low, int64_t high, const char *name);
// `a + factor * b`
integer pl_integer_add(context *ctx, integer a, integer b, wide factor);
integer pl_integer_multiply(context *ctx, integer a, integer b);
integer pl_integer_max(context *ctx, const integer *items, size_t count);
integer pl_integer_min(context *ctx, const integer *items, size_t count);
integer pl_integer_abs(context *ctx, integer a);
ref pl_integer_compare(context *ctx, integer a, relation how, integer b, encoding wanted);

#endif
