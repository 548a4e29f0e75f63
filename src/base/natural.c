#include "base/natural.h"

#include "base/numbers.h"
#include "base/task.h"

#include <math.h>

void pl_natural_set(context *ctx, natural *n, uint64_t value) {
  for (n->size = 0; value; value >>= LIMB_BITS) PUSH(ctx, *n, (uint32_t)value);
}

void pl_natural_set_power(context *ctx, natural *n, size_t exponent) {
  n->size = 0;
  if (EXTEND(ctx, *n, exponent / LIMB_BITS + 1)) LAST(*n) = 1U << exponent % LIMB_BITS;
}

void pl_natural_add(context *ctx, natural *sum, const natural *more) {
  if (!EXTEND(ctx, *sum, more->size)) return;
  uint64_t carry = 0;
  for (size_t i = 0; i < sum->size && (carry || i < more->size); i++, carry >>= LIMB_BITS) {
    carry += (uint64_t)sum->at[i] + (i < more->size ? more->at[i] : 0);
    sum->at[i] = (uint32_t)carry;
  }
  if (carry) PUSH(ctx, *sum, (uint32_t)carry);
  pl_tick_within(ctx, more->size / 8);
}

void pl_natural_multiply(context *ctx, natural *product, const natural *factor, natural *spare) {
  const natural *const shorter = product->size < factor->size ? product : factor;
  const natural *const longer = shorter == product ? factor : product;
  spare->size = 0;
  if (!EXTEND(ctx, *spare, shorter->size + longer->size)) return;
  for (size_t i = 0; i < shorter->size && pl_tick(ctx, longer->size / 8); i++) {
    uint64_t carry = 0;
    for (size_t k = 0; k < longer->size; k++, carry >>= LIMB_BITS) {
      carry += (uint64_t)shorter->at[i] * longer->at[k] + spare->at[i + k];
      spare->at[i + k] = (uint32_t)carry;
    }
    spare->at[i + longer->size] = (uint32_t)carry;
  }

  while (spare->size && !LAST(*spare)) spare->size--;
  const natural old = *product;
  *product = *spare;
  *spare = old;
}

int pl_natural_compare(const natural *a, const natural *b) {
  if (a->size != b->size) return a->size < b->size ? -1 : 1;
  for (size_t i = a->size; i--;)
    if (a->at[i] != b->at[i]) return a->at[i] < b->at[i] ? -1 : 1;
  return 0;
}

// It draws as many bits as the bound has until they are below it, which takes two tries at most on
// average.
void pl_natural_draw(context *ctx, natural *n, const natural *bound, uint64_t *random) {
  const unsigned spare_bits = LIMB_BITS - pl_bit_width(LAST(*bound));
  do {
    if (!EXTEND(ctx, *n, bound->size)) return;
    n->size = bound->size;
    for (size_t i = 0; i < n->size; i++) n->at[i] = (uint32_t)(pl_random(random) >> LIMB_BITS);
    LAST(*n) >>= spare_bits;
    while (n->size && !LAST(*n)) n->size--;
  } while (pl_natural_compare(n, bound) >= 0 && pl_tick(ctx, 1 + bound->size / 4));
}

bool pl_natural_fits(const natural *n, int64_t *value) {
  const uint64_t low = n->size ? n->at[0] : 0, high = n->size > 1 ? n->at[1] : 0;
  *value = (int64_t)(high << LIMB_BITS | low);
  return n->size <= 2 && *value >= 0;
}

double pl_natural_log10(const natural *n) {
  enum { LEADING = 3 }; // limbs, which have more bits than a double
  const size_t dropped = n->size - MIN(n->size, (size_t)LEADING);
  double leading = 0;
  for (size_t i = n->size; i-- > dropped;) leading = ldexp(leading, LIMB_BITS) + n->at[i];
  return n->size ? log10(leading) + (double)(dropped * LIMB_BITS) * log10(2) : -(double)INFINITY;
}

void pl_put_natural(context *ctx, text *out, const natural *n) {
  enum { BILLION = 1000000000 }; // A group of nine digits, shifted by a limb, fits 64 bits.
  index_array groups = {0};
  if (!PUSH(ctx, groups, 0)) return;
  for (size_t i = n->size; i-- && pl_tick(ctx, groups.size);) {
    uint64_t carry = n->at[i];
    for (size_t k = 0; k < groups.size; k++, carry /= BILLION) {
      carry += (uint64_t)groups.at[k] << LIMB_BITS;
      groups.at[k] = (uint32_t)(carry % BILLION);
    }
    for (; carry; carry /= BILLION) PUSH(ctx, groups, (uint32_t)(carry % BILLION));
  }

  pl_put_number(ctx, out, POP(groups));
  char buffer[DECIMAL_SIZE]; // Adding a billion keeps a group's leading zeros.
  while (groups.size) pl_put(ctx, out, pl_decimal((wide)BILLION + POP(groups), buffer) + 1);
  RELEASE(ctx, groups);
}
