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

__extension__ typedef unsigned __int128 pattern;

// Bit i of an atom's value is set on runs of 2^i values.
static ref atom_bit(context *ctx, ref atom, unsigned i) {
  const uint64_t width = pl_width(ctx, atom), run = (uint64_t)1 << i;
  ref result = REF_FALSE;
  for (uint64_t from = run; from <= width; from += 2 * run) {
    const ref reached = pl_atom_at_least(ctx, atom, from),
              past = pl_atom_at_least(ctx, atom, from + run);
    result = pl_or(ctx, result, pl_and(ctx, reached, pl_negate(past)));
  }
  return result;
}

static void add_multiple(context *ctx, binary *sum, ref f, pattern weight) {
  binary addend = {.width = sum->width};
  for (unsigned i = 0; i < sum->width; i++) addend.bit[i] = weight >> i & 1U ? f : REF_FALSE;
  pl_ripple_add(ctx, sum, &addend, sum->width);
}

void pl_add_constant(context *ctx, binary *sum, wide value) {
  add_multiple(ctx, sum, REF_TRUE, (pattern)value);
}

// Each bit goes into the first row that has its column free, so the digits of one number share a
// row and take one adder. A negative weight counts the bit's negation instead.
binary pl_to_binary(context *ctx, const linear *l, unsigned width) {
  ARRAY(binary) rows = {0};
  size_t heights[MAX_BITS] = {0};
  pattern constant = (pattern)l->constant;
  for (size_t t = 0; t < l->terms.size && pl_spend(ctx, width); t++) {
    const term next = l->terms.at[t];
    for (unsigned i = 0; i < pl_bit_width(pl_width(ctx, next.atom)); i++) {
      const ref bit = pl_negate_if(atom_bit(ctx, next.atom, i), next.weight < 0);
      const pattern weight = (pattern)pl_magnitude(next.weight) << i;
      if (next.weight < 0) constant -= weight;
      for (unsigned k = 0; k < width; k++)
        if (weight >> k & 1U && EXTEND(ctx, rows, heights[k] + 1))
          rows.at[heights[k]++].bit[k] = bit;
    }
  }

  binary sum = {.width = width};
  for (size_t r = 0; r < rows.size && pl_spend(ctx, width); r++) {
    rows.at[r].width = width;
    pl_ripple_add(ctx, &sum, &rows.at[r], width);
  }
  add_multiple(ctx, &sum, REF_TRUE, constant);
  RELEASE(ctx, rows);
  return sum;
}

binary pl_select(context *ctx, ref condition, const binary *then, const binary *otherwise) {
  binary chosen = {.width = then->width};
  for (unsigned i = 0; i < chosen.width; i++)
    chosen.bit[i] = pl_ite(ctx, condition, then->bit[i], otherwise->bit[i]);
  return chosen;
}

// The complement of x is -1 - x.
static binary complement_if(context *ctx, ref condition, binary x) {
  for (unsigned i = 0; i < x.width; i++) x.bit[i] = pl_xor(ctx, condition, x.bit[i]);
  return x;
}

static binary negate_if(context *ctx, ref condition, binary x) {
  x = complement_if(ctx, condition, x);
  add_multiple(ctx, &x, condition, 1);
  return x;
}

// Long division of non-negative numbers. Each partial remainder is less than the divisor, so twice
// the remainder minus the divisor stays within the signed range.
static void divide_plainly(context *ctx, const binary *a, const binary *b, binary *quotient,
                           binary *remainder) {
  const unsigned width = a->width;
  const binary minus_b = negate_if(ctx, REF_TRUE, *b);
  unsigned used = width; // bits of the divisor, and so of any remainder
  while (used && pl_is_false(b->bit[used - 1])) used--;
  *quotient = *remainder = (binary){.width = width};
  for (unsigned place = width; place--;) {
    for (unsigned i = width; --i;) remainder->bit[i] = remainder->bit[i - 1];
    remainder->bit[0] = a->bit[place];

    binary less = *remainder;
    pl_ripple_add(ctx, &less, &minus_b, width);
    quotient->bit[place] = pl_negate(pl_sign(&less));
    *remainder = pl_select(ctx, quotient->bit[place], &less, remainder);
    for (unsigned i = used; i < width; i++) remainder->bit[i] = REF_FALSE;
  }
}

// A negative divisor changes both signs. Then, for a negative a and with m = -1 - a, the quotient
// is -1 - m // b and the remainder b - 1 - m % b.
void pl_divide(context *ctx, const binary *a, const binary *b, binary *quotient,
               binary *remainder) {
  const binary dividend = negate_if(ctx, pl_sign(b), *a), zero = {.width = a->width};
  binary divisor = negate_if(ctx, pl_sign(b), *b);
  divisor.bit[0] = pl_or(ctx, divisor.bit[0], pl_negate(pl_any(ctx, b->bit, b->width)));

  const ref is_negative = pl_sign(&dividend);
  const binary plain = complement_if(ctx, is_negative, dividend);
  divide_plainly(ctx, &plain, &divisor, quotient, remainder);

  *quotient = complement_if(ctx, is_negative, *quotient);
  *remainder = complement_if(ctx, is_negative, *remainder);
  const binary correction = pl_select(ctx, is_negative, &divisor, &zero);
  pl_ripple_add(ctx, remainder, &correction, a->width);
  *remainder = negate_if(ctx, pl_sign(b), *remainder);
}
