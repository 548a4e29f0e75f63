// The paper's `sum`: a divide-and-conquer tree of ripple-carry adders (its Figure 1).
#ifndef PLSAT_FORMULA_ADDER_H
#define PLSAT_FORMULA_ADDER_H

#include "formula/build.h"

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

#endif
