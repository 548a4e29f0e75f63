// Natural numbers of any size, with the few operations that counting needs. GMP is not used because
// it aborts when memory is refused. libtommath reports that, but bypasses the host's allocator and
// limit, and cannot be paused.
#ifndef PLSAT_BASE_NATURAL_H
#define PLSAT_BASE_NATURAL_H

#include "base/text.h"

// The least significant limb is first, and the last is not 0. An empty array is 0.
typedef index_array natural;
enum { LIMB_BITS = 32 };

// After an error the results mean nothing.
void pl_natural_set(context *ctx, natural *n, uint64_t value);
void pl_natural_set_power(context *ctx, natural *n, size_t exponent); // of two
void pl_natural_add(context *ctx, natural *sum, const natural *more);
// `spare` is scratch space, which the caller keeps between calls. It may pause.
void pl_natural_multiply(context *ctx, natural *product, const natural *factor, natural *spare);

// Returns the sign of `a - b`.
int pl_natural_compare(const natural *a, const natural *b);
// Sets `n` to a number below `bound`, which is not 0. Each such number is equally likely.
void pl_natural_draw(context *ctx, natural *n, const natural *bound, uint64_t *random);
// Returns false if the number needs more than 63 bits.
bool pl_natural_fits(const natural *n, int64_t *value);
// Returns minus infinity for 0.
double pl_natural_log10(const natural *n);
// Appends the number in decimal. It may pause.
void pl_put_natural(context *ctx, text *out, const natural *n);

#endif
