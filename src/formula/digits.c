#include "formula/digits.h"

#include "base/numbers.h"

uint64_t pl_nth_offset(const context *ctx, ref atom, size_t i) {
  const node *const n = pl_node(ctx, atom);
  if (!pl_has_holes(n)) return i;
  const size_t own = pl_is_negation(atom) ? pl_offset_count(n) - i : i;
  const uint64_t offset = own ? pl_offsets(n)[own - 1] : 0;
  return pl_is_negation(atom) ? pl_width(ctx, atom) - offset : offset;
}

size_t pl_digit_count(const node *variable) {
  const uint64_t width = pl_words(variable)[WORD_WIDTH];
  if (pl_offset_count(variable)) return pl_offset_count(variable);
  return pl_is_unary(variable) ? (size_t)width : pl_bit_width(width);
}

uint64_t pl_digit_offset(const node *variable, size_t i) {
  assert(pl_is_unary(variable) && i < pl_digit_count(variable));
  return pl_offset_count(variable) ? pl_offsets(variable)[i] : i + 1;
}

size_t pl_digit_from(const node *variable, uint64_t offset) {
  assert(pl_is_unary(variable) && offset >= 1);
  const size_t count = pl_offset_count(variable);
  return count ? pl_rank(pl_offsets(variable), count, offset) : (size_t)offset - 1;
}

uint64_t pl_digit_weight(const node *variable, size_t i) {
  if (!pl_is_unary(variable)) return (uint64_t)1 << i;
  return pl_digit_offset(variable, i) - (i ? pl_digit_offset(variable, i - 1) : 0);
}

ref pl_digit(context *ctx, ref variable, size_t i) {
  const node *const n = pl_node(ctx, variable);
  assert(n->kind == NODE_INTEGER && !pl_is_negation(variable));
  if (pl_is_unary(n)) return pl_atom_at_least(ctx, variable, pl_digit_offset(n, i));
  return pl_intern(ctx, (node){.kind = NODE_BIT, .first = variable, .bound = i});
}
