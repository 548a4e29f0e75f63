// A binary heap of indices, in an order that its owner defines. A `heap` is a view of the owner's
// arrays, made afresh for each call, so that the compiler can inline the comparison.
#ifndef PLSAT_BASE_HEAP_H
#define PLSAT_BASE_HEAP_H

#include "base/array.h"

typedef struct {
  index_array *items;
  bool (*precedes)(const void *keys, uint32_t a, uint32_t b);
  const void *keys;
  uint32_t *places; // By item: its position plus 1, or 0 if absent. Null if no key ever changes.
} heap;

#define HEAP_INLINE static inline __attribute__((always_inline))

HEAP_INLINE void pl_heap_put(heap h, size_t place, uint32_t item) {
  h.items->at[place] = item;
  if (h.places) h.places[item] = (uint32_t)place + 1;
}

// These two store the item at `place`, or as far above or below it as the order requires.
HEAP_INLINE void pl_heap_sift_up(heap h, size_t place, uint32_t item) {
  const uint32_t *const at = h.items->at;
  for (; place && h.precedes(h.keys, item, at[(place - 1) / 2]); place = (place - 1) / 2)
    pl_heap_put(h, place, at[(place - 1) / 2]);
  pl_heap_put(h, place, item);
}

HEAP_INLINE void pl_heap_sift_down(heap h, size_t place, uint32_t item) {
  const uint32_t *const at = h.items->at;
  for (size_t child = 2 * place + 1; child < h.items->size; place = child, child = 2 * child + 1) {
    child += child + 1 < h.items->size && h.precedes(h.keys, at[child + 1], at[child]);
    if (!h.precedes(h.keys, at[child], item)) break;
    pl_heap_put(h, place, at[child]);
  }
  pl_heap_put(h, place, item);
}

HEAP_INLINE void pl_heap_push(context *ctx, heap h, uint32_t item) {
  if (PUSH(ctx, *h.items, item)) pl_heap_sift_up(h, h.items->size - 1, item);
}

// Removes and returns the item that precedes all others.
HEAP_INLINE uint32_t pl_heap_pop(heap h) {
  const uint32_t first = h.items->at[0], last = POP(*h.items);
  if (h.items->size) pl_heap_sift_down(h, 0, last);
  if (h.places) h.places[first] = 0;
  return first;
}

#endif
