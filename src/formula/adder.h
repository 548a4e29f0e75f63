// Arithmetic circuits as formulas: the paper's `sum`, which is a tree of ripple-carry adders (its
// Figure 1), and what bit-blasting needs. All of it is two's complement, modulo 2 to the width.
#ifndef PLSAT_FORMULA_ADDER_H
#define PLSAT_FORMULA_ADDER_H

#include "formula/linear.h"

// A 64-bit number, with room for a sign and for a carry.
enum { MAX_BITS = 67 };

// A number as formulas, least significant bit first. Bits past `width` are false.
typedef struct {
  ref bit[MAX_BITS];
  unsigned width;
} binary;

// `*sum += addend`, keeping the lowest `width` bits.
void pl_ripple_add(context *ctx, binary *sum, const binary *addend, unsigned width);

// Returns the formula that `bits`, of any length, are the number of true `unary` inputs in binary.
ref pl_sum_equals(context *ctx, const ref *unary, size_t count, const ref *bits, size_t width);

// Each atom of `l` must be order-encodable (digits.h).
binary pl_to_binary(context *ctx, const linear *l, unsigned width);
void pl_add_constant(context *ctx, binary *sum, wide value);
// These have operands of one width.
binary pl_select(context *ctx, ref condition, const binary *then, const binary *otherwise);
// Rounds down, and takes a divisor of 0 for 1. The width must hold the magnitudes and a sign.
void pl_divide(context *ctx, const binary *a, const binary *b, binary *quotient, binary *remainder);

static inline ref pl_sign(const binary *number) { return number->bit[number->width - 1]; }

#endif
