// Integer variables, their sums and their comparisons. Each function takes linear time and makes no
// digits. A result that might not fit 64 bits is a range error.
#ifndef PLSAT_FORMULA_INTEGER_H
#define PLSAT_FORMULA_INTEGER_H

#include "formula/linear.h"

// A running sum of integers, which starts zeroed.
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
// Returns the greatest common divisor of `divisor` and the constant and weights of `a`.
uint64_t pl_common_factor(const context *ctx, integer a, uint64_t divisor);
// Divides `a` by such a common factor.
integer pl_integer_reduce(context *ctx, integer a, uint64_t factor);
// Removes nested sums, so that equal sums have the same atom.
integer pl_integer_flatten(context *ctx, integer a);
// Whether they are the same expression, however their sums are nested.
bool pl_same_integer(context *ctx, integer a, integer b);

// The comparison is false where either side is undefined.
ref pl_integer_compare(context *ctx, integer a, relation how, integer b, encoding wanted);
static inline ref pl_is_at_most(context *ctx, integer a, integer b) {
  return pl_integer_compare(ctx, a, RELATION_LE, b, ENCODING_AUTO);
}
static inline ref pl_has_value(context *ctx, integer a, int64_t value) {
  return pl_integer_compare(ctx, a, RELATION_EQ, pl_integer_constant(value), ENCODING_AUTO);
}

#endif
