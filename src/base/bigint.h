// Signed integers of any size, for the weights and coefficients in files. natural.h says why no
// library is used. None of these functions pauses.
#ifndef PLSAT_BASE_BIGINT_H
#define PLSAT_BASE_BIGINT_H

#include "base/natural.h"

// A zeroed bigint is 0, and 0 is never negative. After an error the results are meaningless.
typedef struct {
  natural magnitude;
  bool is_negative;
} bigint;

// The limit in decimal digits. Reading and printing take quadratic time, and the largest numbers in
// public files have a few hundred digits.
enum { LONGEST_NUMBER = 10000 };

static inline void pl_bigint_free(context *ctx, bigint *a) { RELEASE(ctx, a->magnitude); }
static inline void pl_bigint_negate(bigint *a) {
  a->is_negative = a->magnitude.size && !a->is_negative;
}
static inline int pl_bigint_sign(const bigint *a) {
  return a->is_negative ? -1 : a->magnitude.size > 0;
}

void pl_bigint_set(context *ctx, bigint *a, wide value);
void pl_bigint_copy(context *ctx, bigint *to, const bigint *from);
// The two operands must be different objects.
void pl_bigint_add(context *ctx, bigint *sum, const bigint *more);
void pl_bigint_subtract(context *ctx, bigint *difference, const bigint *less);
// Returns the sign of `a - b`.
int pl_bigint_compare(const bigint *a, const bigint *b);

// The rest act on the magnitude.

// Multiplies by a factor that is not 0, and then adds.
void pl_bigint_scale(context *ctx, bigint *a, uint32_t factor, uint32_t addend);
// Returns the remainder.
uint32_t pl_bigint_divide(bigint *a, uint32_t divisor);
void pl_bigint_shift_left(context *ctx, bigint *a, size_t bits);
size_t pl_bigint_width(const bigint *a);
// Returns `count` bits, at most 64, starting at bit `first`.
uint64_t pl_bigint_bits(const bigint *a, size_t first, unsigned count);

// The magnitude must fit 64 bits.
static inline wide pl_bigint_to_wide(const bigint *a) {
  return (wide)pl_bigint_sign(a) * pl_bigint_bits(a, 0, 64);
}
// Appends `a / 10^places` in decimal, without trailing zeros in the fraction.
void pl_put_bigint(context *ctx, text *out, const bigint *a, unsigned places);

#endif
