// A stable sort of keyed values. Unlike qsort it uses the host's allocator, orders ties the same
// way on every system, and is nearly linear on input that is nearly sorted.
#ifndef PLSAT_BASE_SORT_H
#define PLSAT_BASE_SORT_H

#include "base/array.h"

#include <string.h>

typedef struct {
  uint64_t key;
  uint64_t value;
} keyed;

typedef ARRAY(keyed) keyed_array;

// These two convert between signed numbers and keys, and preserve the order.
static inline uint64_t pl_signed_key(int64_t value) {
  return (uint64_t)value - (uint64_t)INT64_MIN;
}
static inline int64_t pl_signed_value(uint64_t key) { return (int64_t)(key + (uint64_t)INT64_MIN); }

// Non-negative doubles have the same order as their bit patterns, whose top bit is 0.
static inline uint64_t pl_real_key(double value) {
  uint64_t key = 0;
  memcpy(&key, &value, sizeof key);
  return key;
}

static inline double pl_real_value(uint64_t key) {
  double value = 0;
  memcpy(&value, &key, sizeof value);
  return value;
}

// Sorts by ascending key. If memory is refused, the order is unspecified.
void pl_sort(context *ctx, keyed *items, size_t count);
// The same, but a long sort may pause, as `pl_tick_within` does.
void pl_sort_within(context *ctx, keyed *items, size_t count);

// The number of the sorted items whose key is less than `key`.
static inline size_t pl_keys_below(const keyed *items, size_t count, uint64_t key) {
  size_t low = 0;
  for (size_t left = count; left > 1; left -= left / 2)
    low += items[low + left / 2].key < key ? left / 2 : 0;
  return low + (count && items[low].key < key);
}

#endif
