// The digits of an integer variable: the formulas that stand for it in clauses. A small one, or one
// with holes, is spelt in unary (the order encoding of Tamura and others, 2009), and any other in
// binary.
#ifndef PLSAT_FORMULA_DIGITS_H
#define PLSAT_FORMULA_DIGITS_H

#include "formula/linear.h"

// A ladder propagates bounds fully, but a sum of two costs the square of its height.
enum { MAX_ORDER_ENCODED = 1024 };

static inline bool pl_is_unary(const node *variable) {
  return pl_words(variable)[WORD_WIDTH] <= MAX_ORDER_ENCODED || pl_offset_count(variable);
}

// Whether the atom's digits are its rungs, so that a counter can add it up as it is.
static inline bool pl_is_order_encodable(const context *ctx, ref atom) {
  const node *const n = pl_node(ctx, atom);
  if (n->kind == NODE_INTEGER) return pl_is_unary(n) && !pl_offset_count(n);
  return n->kind <= NODE_ORDER;
}

size_t pl_digit_count(const node *variable);
ref pl_digit(context *ctx, ref variable, size_t i);
// In unary: the value from which digit i holds, and the first digit whose value is `level` or more.
uint64_t pl_digit_offset(const node *variable, size_t i);
size_t pl_digit_from(const node *variable, uint64_t level);
// What digit i adds to the value.
uint64_t pl_digit_weight(const node *variable, size_t i);

#endif
