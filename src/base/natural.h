// Natural numbers of any size, with the little that counting needs. GMP ends the process when
// memory is refused. libtommath reports that, but takes its memory from malloc, past the host's
// allocator and limit, and cannot be paused.
#ifndef PLSAT_BASE_NATURAL_H
#define PLSAT_BASE_NATURAL_H

#include "base/text.h"

// Limbs of 32 bits, least significant first, of which the last is not 0. Zeroed, it is 0.
typedef index_array natural;

// After an error the results mean nothing.
void pl_natural_set(context *ctx, natural *n, uint64_t value);
void pl_natural_set_power(context *ctx, natural *n, size_t exponent); // of two
void pl_natural_add(context *ctx, natural *sum, const natural *more);
// `spare` is working space, which the caller keeps for the next time. Ticks.
void pl_natural_multiply(context *ctx, natural *product, const natural *factor, natural *spare);

// False if it needs more than 63 bits.
bool pl_natural_fits(const natural *n, int64_t *value);
// Minus infinity for 0.
double pl_natural_log10(const natural *n);
// In decimal. Ticks.
void pl_put_natural(context *ctx, text *out, const natural *n);

#endif
