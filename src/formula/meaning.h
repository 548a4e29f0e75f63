// What each global constraint means, given the values of its operands.
#ifndef PLSAT_FORMULA_MEANING_H
#define PLSAT_FORMULA_MEANING_H

#include "formula/global.h"

// For the kinds before GLOBAL_CONNECTED. These give any answer after an error.
bool pl_global_holds(context *ctx, const node *n, const int64_t *values);

// `values` are those of the graph's operands.
bool pl_is_in_one_piece(context *ctx, topology shape, const int64_t *values);
// Sets the bit of each node that the spread reaches.
void pl_mark_spread(context *ctx, topology shape, const int64_t *values, const node *spread,
                    uint64_t *marks);

static inline size_t pl_words_for_marks(size_t nodes) { return nodes / 64 + 1; }
static inline bool pl_is_marked(const uint64_t *marks, size_t i) {
  return marks[i / 64] >> i % 64 & 1U;
}

#endif
