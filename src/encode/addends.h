// The inputs of a counter are weighted integers in the order encoding. A literal has width 1.
#ifndef PLSAT_ENCODE_ADDENDS_H
#define PLSAT_ENCODE_ADDENDS_H

#include "encode/sink.h"

typedef struct {
  uint64_t weight;
  size_t first; // of its bound literals
  uint32_t width;
} addend;

typedef struct {
  ARRAY(addend) items;
  lit_array bounds;
  uint64_t total; // the greatest value of the sum
} addends;

static inline void pl_addends_add(context *ctx, addends *sum, const lit *bounds, uint32_t width,
                                  uint64_t weight) {
  if (!APPEND(ctx, sum->bounds, bounds, width)) return;
  PUSH(ctx, sum->items, (addend){weight, sum->bounds.size - width, width});
  sum->total += weight * width;
}

static inline void pl_addends_free(context *ctx, addends *sum) {
  RELEASE(ctx, sum->items, sum->bounds);
  sum->total = 0;
}

// Returns the literal "addend i >= offset". A flipped addend is its width minus its value.
static inline lit pl_addend_bound(const addends *sum, size_t i, uint32_t offset, bool flip) {
  const addend *const a = &sum->items.at[i];
  assert(offset >= 1 && offset <= a->width);
  return flip ? pl_not(sum->bounds.at[a->first + a->width - offset])
              : sum->bounds.at[a->first + offset - 1];
}

// Which half of the equivalence between an output and "sum >= k" is wanted.
typedef enum { OUTPUT_IMPLIES_SUM = 1, SUM_IMPLIES_OUTPUT = 2 } direction;

#endif
