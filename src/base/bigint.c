#include "base/bigint.h"

#include "base/numbers.h"
#include "base/task.h"

static void trim(bigint *a) {
  while (a->magnitude.size && !LAST(a->magnitude)) a->magnitude.size--;
  a->is_negative &= a->magnitude.size > 0;
}

static uint32_t limb_of(const natural *n, size_t i) { return i < n->size ? n->at[i] : 0; }

void pl_bigint_set(context *ctx, bigint *a, wide value) {
  a->magnitude.size = 0;
  for (wide rest = pl_magnitude(value); rest; rest >>= LIMB_BITS)
    PUSH(ctx, a->magnitude, (uint32_t)rest);
  a->is_negative = value < 0;
  trim(a);
}

void pl_bigint_copy(context *ctx, bigint *to, const bigint *from) {
  to->magnitude.size = 0;
  to->is_negative =
      APPEND(ctx, to->magnitude, from->magnitude.at, from->magnitude.size) && from->is_negative;
}

int pl_bigint_compare(const bigint *a, const bigint *b) {
  if (a->is_negative != b->is_negative) return a->is_negative ? -1 : 1;
  return (a->is_negative ? -1 : 1) * pl_natural_compare(&a->magnitude, &b->magnitude);
}

static void add_signed(context *ctx, bigint *sum, const natural *more, bool is_negative) {
  assert(&sum->magnitude != more);
  if (sum->is_negative == is_negative) {
    pl_natural_add(ctx, &sum->magnitude, more);
    trim(sum);
    return;
  }

  const bool turns = pl_natural_compare(&sum->magnitude, more) < 0;
  if (!EXTEND(ctx, sum->magnitude, more->size)) return;
  int64_t borrow = 0;
  for (size_t i = 0; i < sum->magnitude.size; i++) {
    const int64_t difference = (int64_t)sum->magnitude.at[i] - limb_of(more, i);
    const int64_t limb = (turns ? -difference : difference) - borrow;
    sum->magnitude.at[i] = (uint32_t)limb;
    borrow = limb < 0;
  }
  sum->is_negative ^= turns;
  trim(sum);
  pl_spend(ctx, more->size / 8);
}

void pl_bigint_add(context *ctx, bigint *sum, const bigint *more) {
  add_signed(ctx, sum, &more->magnitude, more->is_negative);
}

void pl_bigint_subtract(context *ctx, bigint *difference, const bigint *less) {
  add_signed(ctx, difference, &less->magnitude, !less->is_negative);
}

void pl_bigint_scale(context *ctx, bigint *a, uint32_t factor, uint32_t addend) {
  assert(factor);
  uint64_t carry = addend;
  for (size_t i = 0; i < a->magnitude.size; i++, carry >>= LIMB_BITS) {
    carry += (uint64_t)a->magnitude.at[i] * factor;
    a->magnitude.at[i] = (uint32_t)carry;
  }
  if (carry) PUSH(ctx, a->magnitude, (uint32_t)carry);
  pl_spend(ctx, a->magnitude.size / 8);
}

uint32_t pl_bigint_divide(bigint *a, uint32_t divisor) {
  uint64_t rest = 0;
  for (size_t i = a->magnitude.size; i--; rest %= divisor) {
    rest = rest << LIMB_BITS | a->magnitude.at[i];
    a->magnitude.at[i] = (uint32_t)(rest / divisor);
  }
  trim(a);
  return (uint32_t)rest;
}

void pl_bigint_shift_left(context *ctx, bigint *a, size_t bits) {
  pl_bigint_scale(ctx, a, 1U << bits % LIMB_BITS, 0);
  const size_t limbs = bits / LIMB_BITS, size = a->magnitude.size;
  if (!size || !EXTEND(ctx, a->magnitude, size + limbs)) return;
  for (size_t i = size + limbs; i--;)
    a->magnitude.at[i] = i < limbs ? 0 : a->magnitude.at[i - limbs];
}

size_t pl_bigint_width(const bigint *a) {
  const size_t size = a->magnitude.size;
  return size ? (size - 1) * LIMB_BITS + pl_bit_width(a->magnitude.at[size - 1]) : 0;
}

uint64_t pl_bigint_bits(const bigint *a, size_t first, unsigned count) {
  assert(count <= 64);
  wide window = 0;
  for (size_t i = 3; i--;)
    window = window << LIMB_BITS | limb_of(&a->magnitude, first / LIMB_BITS + i);
  return (uint64_t)(window >> first % LIMB_BITS & (((wide)1 << count) - 1));
}

void pl_put_bigint(context *ctx, text *out, const bigint *a, unsigned places) {
  enum { CHUNK = 1000000000, CHUNK_DIGITS = 9 };
  bigint rest = {0};
  text backwards = {0};
  pl_bigint_copy(ctx, &rest, a);
  while ((rest.magnitude.size || backwards.size <= places) && pl_ok(ctx)) {
    uint32_t chunk = pl_bigint_divide(&rest, CHUNK);
    for (int i = 0; i < CHUNK_DIGITS; i++, chunk /= 10)
      PUSH(ctx, backwards, (char)('0' + chunk % 10));
  }

  size_t last = 0;
  while (backwards.size > places + 1 && LAST(backwards) == '0') backwards.size--;
  while (last < MIN(places, backwards.size) && backwards.at[last] == '0') last++;
  if (a->is_negative) PUSH(ctx, *out, '-');
  for (size_t i = backwards.size; i-- > last;) {
    if (i + 1 == places) PUSH(ctx, *out, '.');
    PUSH(ctx, *out, backwards.at[i]);
  }
  pl_bigint_free(ctx, &rest);
  RELEASE(ctx, backwards);
}
