// Integers of any size, for the weights and coefficients that files have. natural.h says why they
// are plsat's own. None of these functions pauses.
#ifndef PLSAT_BASE_BIGINT_H
#define PLSAT_BASE_BIGINT_H

#include "base/natural.h"

// Zeroed, it is 0, which is never negative. After an error the results mean nothing.
typedef struct {
  natural magnitude;
  bool is_negative;
} bigint;

// In decimal. Reading and printing take quadratic time, and the widest public files have a few
// hundred.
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
// These two must have different operands.
void pl_bigint_add(context *ctx, bigint *sum, const bigint *more);
void pl_bigint_subtract(context *ctx, bigint *difference, const bigint *less);
// Negative, 0 or positive, as `a - b` is.
int pl_bigint_compare(const bigint *a, const bigint *b);

// The rest act on the magnitude.

// Multiplies by a factor that is not 0, and then adds.
void pl_bigint_scale(context *ctx, bigint *a, uint32_t factor, uint32_t addend);
// Gives the remainder.
uint32_t pl_bigint_divide(bigint *a, uint32_t divisor);
void pl_bigint_shift_left(context *ctx, bigint *a, size_t bits);
size_t pl_bigint_width(const bigint *a);
// Up to 64 bits, from that one on.
uint64_t pl_bigint_bits(const bigint *a, size_t first, unsigned count);

// For one of up to 64 bits.
static inline wide pl_bigint_to_wide(const bigint *a) {
  return (wide)pl_bigint_sign(a) * pl_bigint_bits(a, 0, 64);
}
// Appends it in decimal, divided by ten to the `places`, with no zeros at the end of a fraction.
void pl_put_bigint(context *ctx, text *out, const bigint *a, unsigned places);

#endif
