// Small arithmetic helpers: hashing, seeded randomness, bit widths.
#ifndef PLSAT_BASE_NUMBERS_H
#define PLSAT_BASE_NUMBERS_H

#include <stddef.h>
#include <stdint.h>

// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
static inline uint64_t pl_mix(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31);
}

static inline uint64_t pl_random(uint64_t *state) { return pl_mix(*state += 0x9e3779b97f4a7c15U); }

static inline uint32_t pl_random_below(uint64_t *state, uint64_t bound) {
  return (uint32_t)(((pl_random(state) >> 32) * bound) >> 32);
}

// Returns a number from 0 to `most` inclusive.
static inline uint64_t pl_random_up_to(uint64_t *state, uint64_t most) {
  const uint64_t drawn = pl_random(state);
  return most == UINT64_MAX ? drawn : drawn % (most + 1);
}

// Returns a number from 0 up to but not including 1.
static inline double pl_random_fraction(uint64_t *state) {
  return (double)(pl_random(state) >> 11) / (double)((uint64_t)1 << 53);
}

// The fewest bits that hold `value`.
static inline unsigned pl_bit_width(uint64_t value) {
  return value ? 64U - (unsigned)__builtin_clzll(value) : 0U;
}

static inline size_t pl_words_for_bits(size_t bits) { return (bits + 63) / 64; }

// Returns the number in (`least`, `most`] that has the most trailing zero bits.
static inline uint64_t pl_halfway(uint64_t least, uint64_t most) {
  const unsigned differing = pl_bit_width((least ^ most) >> 1);
  return most >> differing << differing;
}

// Returns how many of the ascending `sorted` are less than `value`.
static inline size_t pl_rank(const uint64_t *sorted, size_t count, uint64_t value) {
  size_t low = 0;
  for (size_t high = count; low < high;) {
    const size_t middle = low + (high - low) / 2;
    if (sorted[middle] < value)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static inline uint64_t pl_gcd(uint64_t a, uint64_t b) {
  while (b && a != 1) {
    const uint64_t rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

// Returns term n, from 1, of the Luby sequence 1, 1, 2, 1, 1, 2, 4...
static inline uint64_t pl_luby(uint64_t n) {
  while (n & (n + 1)) n -= ((uint64_t)1 << (63 - __builtin_clzll(n))) - 1;
  return (n + 1) / 2;
}

#endif
