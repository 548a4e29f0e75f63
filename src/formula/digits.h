// The *digits* of an integer variable are the formulas that represent it in clauses. A variable
// that is small or has holes gets the order encoding (Tamura and others, 2009), and any other gets
// the binary encoding.
#ifndef PLSAT_FORMULA_DIGITS_H
#define PLSAT_FORMULA_DIGITS_H

#include "formula/linear.h"

// An order encoding propagates bounds fully, but a sum of two costs the square of the width.
enum { MAX_ORDER_ENCODED = 1024 };

static inline bool pl_is_unary(const node *variable) {
  return pl_words(variable)[WORD_WIDTH] <= MAX_ORDER_ENCODED || pl_offset_count(variable);
}

// Returns whether the atom has one bound literal for each unit of its width, as a counter needs.
static inline bool pl_is_order_encodable(const context *ctx, ref atom) {
  const node *const n = pl_node(ctx, atom);
  if (n->kind == NODE_INTEGER) return pl_is_unary(n) && !pl_offset_count(n);
  return n->kind <= NODE_ORDER;
}

static inline bool pl_has_holes(const node *n) {
  return n->kind == NODE_INTEGER && pl_offset_count(n);
}
// Returns the offset value that has `i` others of the atom's domain below it.
uint64_t pl_nth_offset(const context *ctx, ref atom, size_t i);

size_t pl_digit_count(const node *variable);
ref pl_digit(context *ctx, ref variable, size_t i);
// In the order encoding, digit i says that the offset value is at least `pl_digit_offset`.
uint64_t pl_digit_offset(const node *variable, size_t i);
size_t pl_digit_from(const node *variable, uint64_t offset);
// Returns what digit i adds to the value.
uint64_t pl_digit_weight(const node *variable, size_t i);

#endif
