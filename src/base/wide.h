// Arithmetic on 128 bits.
#ifndef PLSAT_BASE_WIDE_H
#define PLSAT_BASE_WIDE_H

#include <assert.h>
#include <stdbool.h>
#include <stdint.h>

// A `wide` holds any signed sum of 64-bit weights.
__extension__ typedef __int128 wide;

static inline wide pl_magnitude(wide a) { return a < 0 ? -a : a; }
static inline bool pl_fits(wide a) { return a >= INT64_MIN && a <= INT64_MAX; }

// Rounds down, as Lua's `//` does.
static inline wide pl_floor_divide(wide a, wide b) {
  assert(b);
  const wide quotient = a / b;
  return quotient - (quotient * b != a && (a < 0) != (b < 0));
}

static inline wide pl_ceiling_divide(wide a, wide b) { return -pl_floor_divide(-a, b); }

static inline wide pl_wide_gcd(wide a, wide b) {
  while (b) {
    const wide rest = a % b;
    a = b;
    b = rest;
  }
  return pl_magnitude(a);
}

#endif
