#include "formula/adder.h"

#include "base/numbers.h"

static ref bit_of(const binary *number, size_t i) {
  return i < number->width ? number->bit[i] : REF_FALSE;
}

void pl_ripple_add(context *ctx, binary *sum, const binary *addend, unsigned width) {
  assert(width <= MAX_BITS);
  ref carry = REF_FALSE;
  for (unsigned i = 0; i < width; i++) {
    const ref x = bit_of(sum, i), y = bit_of(addend, i);
    const ref differ = pl_xor(ctx, x, y);
    sum->bit[i] = pl_xor(ctx, differ, carry);
    // The paper's (C -> X+Y ; X*Y), in one node.
    if (i + 1 < width)
      carry = pl_is_false(carry) ? pl_and(ctx, x, y) : pl_ite(ctx, differ, carry, x);
  }
  sum->width = width;
}

// Recurses to the logarithm of `count`.
static void count_true(context *ctx, const ref *unary, size_t count, binary *out) {
  if (count <= 1 || !pl_spend(ctx, 1)) {
    out->width = count > 0;
    out->bit[0] = count ? unary[0] : REF_FALSE;
    return;
  }
  binary right;
  count_true(ctx, unary, count / 2, out);
  count_true(ctx, unary + count / 2, count - count / 2, &right);
  pl_ripple_add(ctx, out, &right, pl_bit_width(count));
}

ref pl_sum_equals(context *ctx, const ref *unary, size_t count, const ref *bits, size_t width) {
  binary total;
  count_true(ctx, unary, count, &total);
  ref result = REF_TRUE;
  for (size_t i = 0; i < MAX(width, total.width); i++)
    result = pl_and(ctx, result, pl_iff(ctx, i < width ? bits[i] : REF_FALSE, bit_of(&total, i)));
  return result;
}
