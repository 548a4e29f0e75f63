// Arithmetic circuits, as formulas. All of it is modulo 2 to the width, so a negative number is its
// two's complement.
#ifndef PLSAT_ENCODE_BINARY_H
#define PLSAT_ENCODE_BINARY_H

#include "formula/adder.h"
#include "formula/linear.h"

// Each atom of `l` must be order-encodable (digits.h).
binary pl_to_binary(context *ctx, const linear *l, unsigned width);
void pl_add_constant(context *ctx, binary *sum, wide value);
// These have operands of one width.
binary pl_select(context *ctx, ref condition, const binary *then, const binary *otherwise);
// Rounds down, and takes a divisor of 0 for 1. The width must hold the magnitudes and a sign.
void pl_divide(context *ctx, const binary *a, const binary *b, binary *quotient, binary *remainder);

static inline ref pl_sign(const binary *number) { return number->bit[number->width - 1]; }

#endif
