// The numbers of the graph. An *atom* is a number or a formula. Its *offset value* runs from 0 to
// its *width*, which is 1 for a formula, and a negated atom counts down from its width. So a sum
// needs only positive weights, and every value fits a uint64_t. An `integer` is an atom plus a
// constant.
//
// A number's payload is 64-bit words, of which the first is its width. The others are:
//   for a sum, the weights of its items;
//   for a variable, its least value, the number of offset values it lists, those values, and its
//   name; for an operator, its least value, that of each operand, and for an element the index's
//   value that picks the first item.
#ifndef PLSAT_FORMULA_NUMBER_H
#define PLSAT_FORMULA_NUMBER_H

#include "formula/graph.h"

typedef struct {
  ref atom;      // REF_FALSE for a constant
  ref undefined; // True where the integer has no value. The atom has one all the same.
  int64_t low;   // The value when the atom is 0. The greatest value fits too.
} integer;

enum { WORD_WIDTH, WORD_WEIGHTS, WORD_LOW = WORD_WEIGHTS, WORD_OPERANDS };
enum { WORD_OFFSET_COUNT = WORD_OPERANDS, WORD_OFFSETS };

static inline bool pl_is_number(const node *n) { return n->kind >= NODE_ORDER; }
static inline const uint64_t *pl_words(const node *number) { return number->list->payload; }
static inline const uint64_t *pl_weights(const node *sum) { return pl_words(sum) + WORD_WEIGHTS; }

// A sum whose width does not fit 64 bits is not an atom, and occurs only in a comparison.
static inline uint64_t pl_width(const context *ctx, ref atom) {
  const node *const n = pl_node(ctx, atom);
  return pl_is_number(n) ? pl_words(n)[WORD_WIDTH] : !pl_constant(atom);
}

static inline integer pl_integer_constant(int64_t value) { return (integer){.low = value}; }
static inline bool pl_is_fixed(integer a) { return pl_is_false(a.atom); }
static inline int64_t pl_high(const context *ctx, integer a) {
  return (int64_t)((wide)a.low + pl_width(ctx, a.atom));
}

static inline void pl_pin_integer(const context *ctx, integer a) {
  pl_pin(ctx, a.atom);
  pl_pin(ctx, a.undefined);
}
static inline void pl_unpin_integer(const context *ctx, integer a) {
  pl_unpin(ctx, a.atom);
  pl_unpin(ctx, a.undefined);
}

// Returns a variable or an operator with the bounds that it was made with.
static inline integer pl_own_integer(const context *ctx, ref number) {
  assert(pl_kind(ctx, number) >= NODE_INTEGER);
  return (integer){.atom = pl_plain(number),
                   .low = (int64_t)pl_words(pl_node(ctx, number))[WORD_LOW]};
}

static inline integer pl_operand(const node *n, uint32_t i) {
  assert(n->kind >= NODE_PRODUCT || n->kind == NODE_GLOBAL);
  assert(i < n->length);
  return (integer){.atom = n->list->items[i], .low = (int64_t)pl_words(n)[WORD_OPERANDS + i]};
}

// An element's operand 0 is its index. This value of it picks operand 1, as do all below it; the
// last operand is picked by all the values from its own up.
static inline int64_t pl_first_index(const node *element) {
  return (int64_t)pl_words(element)[WORD_OPERANDS + element->length];
}

// A variable with holes lists its offset values above 0, in order. Other variables list none.
static inline size_t pl_offset_count(const node *variable) {
  return (size_t)pl_words(variable)[WORD_OFFSET_COUNT];
}
static inline const uint64_t *pl_offsets(const node *variable) {
  return pl_words(variable) + WORD_OFFSETS;
}

// Returns null if the Boolean or integer variable has no name.
static inline const char *pl_name(const node *variable) {
  if (variable->kind == NODE_VARIABLE) return variable->name;
  const size_t words = WORD_OFFSETS + pl_offset_count(variable);
  const bool named = variable->list->payload_size > words * sizeof(uint64_t);
  return named ? (const char *)(pl_words(variable) + words) : NULL;
}

#endif
