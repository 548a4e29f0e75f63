// Bounds on sums of formulas whose coefficients do not fit 64 bits.
#ifndef PLSAT_FORMULA_BIG_COEFFICIENTS_H
#define PLSAT_FORMULA_BIG_COEFFICIENTS_H

#include "base/bigint.h"
#include "formula/linear.h"

typedef struct {
  ref formula; // REF_TRUE for a constant
  bigint coefficient;
} big_term;

typedef ARRAY(big_term) big_sum;

// It keeps a copy of the coefficient.
void pl_big_sum_add(context *ctx, big_sum *sum, ref formula, const bigint *coefficient);
// Truncates the sum to `size` terms.
void pl_big_sum_cut(context *ctx, big_sum *sum, size_t size);
void pl_big_sum_free(context *ctx, big_sum *sum);

// The formula "small + large `how` 0", for sums of formulas. It rearranges both.
ref pl_compare_any_size(context *ctx, linear *small, big_sum *large, relation how);

#endif
