// Integer variables, their sums and their comparisons. None of these makes a digit, and each takes
// time in step with its arguments. A result that might not fit 64 bits is a range error.
#ifndef PLSAT_FORMULA_INTEGER_H
#define PLSAT_FORMULA_INTEGER_H

#include "formula/linear.h"

// Integers being added up. Zeroed, it is 0.
typedef struct {
  linear sum;
  ref_array undefined;
} accumulator;

void pl_accumulate(context *ctx, accumulator *total, integer a, wide factor);
// Frees the accumulator.
integer pl_accumulated(context *ctx, accumulator *total);

// 1 where the formula holds, else 0.
static inline integer pl_integer_of(ref f) {
  return pl_constant(f) ? pl_integer_constant(pl_is_true(f)) : (integer){.atom = f};
}

// Needs low <= high. `name` may be null.
integer pl_integer_variable(context *ctx, int64_t low, int64_t high, const char *name);
// A variable over one or more values, which may come in any order and repeat.
integer pl_integer_among(context *ctx, const int64_t *values, size_t count, const char *name);
// `a + factor * b`
integer pl_integer_add(context *ctx, integer a, integer b, wide factor);
// The greatest number that divides `divisor` and every value that the terms of `a` allow it.
uint64_t pl_common_factor(const context *ctx, integer a, uint64_t divisor);
// For such a factor.
integer pl_integer_reduce(context *ctx, integer a, uint64_t factor);
// The same integer with no sum inside its sum. Equal sums then have the same atom.
integer pl_integer_flatten(context *ctx, integer a);
// False where either is undefined.
ref pl_integer_compare(context *ctx, integer a, relation how, integer b, encoding wanted);
static inline ref pl_is_at_most(context *ctx, integer a, integer b) {
  return pl_integer_compare(ctx, a, RELATION_LE, b, ENCODING_AUTO);
}
static inline ref pl_has_value(context *ctx, integer a, int64_t value) {
  return pl_integer_compare(ctx, a, RELATION_EQ, pl_integer_constant(value), ENCODING_AUTO);
}

#endif
