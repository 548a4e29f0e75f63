// The inputs of a counter: weighted numbers in unary. A literal is a number of height 1.
#ifndef PLSAT_ENCODE_ADDENDS_H
#define PLSAT_ENCODE_ADDENDS_H

#include "encode/sink.h"

typedef struct {
  uint64_t weight;
  size_t first; // of its rungs
  uint32_t width;
} addend;

typedef struct {
  ARRAY(addend) items;
  lit_array rungs;
  uint64_t total; // the greatest value of the sum
} addends;

static inline void pl_addends_add(context *ctx, addends *sum, const lit *rungs, uint32_t width,
                                  uint64_t weight) {
  if (!APPEND(ctx, sum->rungs, rungs, width)) return;
  PUSH(ctx, sum->items, (addend){weight, sum->rungs.size - width, width});
  sum->total += weight * width;
}

static inline void pl_addends_free(context *ctx, addends *sum) {
  RELEASE(ctx, sum->items);
  RELEASE(ctx, sum->rungs);
  sum->total = 0;
}

// The literal "addend i >= level". Flipped, an addend stands for its height minus its value.
static inline lit pl_addend_bound(const addends *sum, size_t i, uint32_t level, bool flip) {
  const addend *const a = &sum->items.at[i];
  assert(level >= 1 && level <= a->width);
  return flip ? pl_not(sum->rungs.at[a->first + a->width - level])
              : sum->rungs.at[a->first + level - 1];
}

// Which half of the equivalence between an output and "sum >= k" is wanted.
typedef enum { OUTPUT_IMPLIES_SUM = 1, SUM_IMPLIES_OUTPUT = 2 } direction;

#endif
