#include "encode/sum_encodings.h"

#include "base/numbers.h"

// A half adder is a full one whose third input is false.
static void full_adder(sink *s, const lit in[3], lit *sum, lit *carry) {
  *sum = pl_new_lit(s);
  *carry = pl_new_lit(s);
  for (unsigned row = 0; row < 8; row++)
    EMIT(s, pl_flip_if(in[0], row & 1U), pl_flip_if(in[1], row & 2U), pl_flip_if(in[2], row & 4U),
         pl_flip_if(*sum, !__builtin_parity(row)));
  for (unsigned i = 0; i < 3; i++) {
    EMIT(s, pl_not(in[i]), pl_not(in[(i + 1) % 3]), *carry);
    EMIT(s, in[i], in[(i + 1) % 3], pl_not(*carry));
  }
}

static lit bound_or_constant(const addends *sum, size_t i, uint32_t offset) {
  if (offset > sum->items.at[i].width) return LIT_FALSE;
  return offset ? pl_addend_bound(sum, i, offset, false) : LIT_TRUE;
}

// A bit of a unary number is the same over runs of 2^place values.
static lit unary_bit(sink *s, const addends *sum, size_t i, unsigned place) {
  const uint32_t width = sum->items.at[i].width, run = 1U << place;
  if (width == 1) return bound_or_constant(sum, i, 1);
  const lit bit = pl_new_lit(s);
  for (uint32_t from = 0; from <= width; from += run)
    EMIT(s, pl_not(bound_or_constant(sum, i, from)), bound_or_constant(sum, i, from + run),
         pl_flip_if(bit, !(from & run)));
  return bit;
}

static void fill_columns(sink *s, const addends *sum, lit_array *columns) {
  for (size_t i = 0; i < sum->items.size; i++) {
    const addend a = sum->items.at[i];
    for (uint32_t offset = 2; offset <= a.width; offset++)
      EMIT(s, pl_not(bound_or_constant(sum, i, offset)), bound_or_constant(sum, i, offset - 1));
    for (unsigned place = 0; place < pl_bit_width(a.width); place++) {
      const lit bit = unary_bit(s, sum, i, place);
      for (uint64_t rest = a.weight << place; rest; rest &= rest - 1)
        PUSH(s->ctx, columns[__builtin_ctzll(rest)], bit);
    }
  }
}

void pl_columns_add_up(sink *s, const addends *sum, column_sum *out) {
  lit_array columns[65] = {0};
  fill_columns(s, sum, columns);
  out->width = pl_bit_width(sum->total);
  for (unsigned c = 0; c < out->width; c++) {
    lit_array *const queue = &columns[c];
    size_t head = 0;
    while (queue->size - head > 1 && pl_ok(s->ctx)) {
      lit in[3] = {LIT_FALSE, LIT_FALSE, LIT_FALSE}, low = 0, high = 0;
      for (size_t i = 0; i < 3 && head < queue->size; i++) in[i] = queue->at[head++];
      full_adder(s, in, &low, &high);
      PUSH(s->ctx, *queue, low);
      PUSH(s->ctx, columns[c + 1], high);
    }
    out->bit[c] = head < queue->size ? queue->at[head] : LIT_FALSE;
  }
  for (unsigned c = 0; c < 65; c++) RELEASE(s->ctx, columns[c]);
}

// Where k has a 1 the sum must have one too, unless the sum has a 1 in a higher position where k
// has a 0. An upper bound is the same condition on the complements.
void pl_columns_bound(sink *s, const column_sum *sum, uint64_t k, bool upper, lit guard) {
  const uint64_t pattern = upper ? ~k : k;
  for (unsigned i = 0; i < sum->width; i++) {
    if (!(pattern >> i & 1U)) continue;
    lit clause[65] = {guard};
    size_t size = 1;
    for (unsigned j = i; j < sum->width; j++)
      if (j == i || !(pattern >> j & 1U)) clause[size++] = pl_flip_if(sum->bit[j], upper);
    pl_emit(s, clause, size);
  }
}

double pl_columns_estimate(const addends *sum) {
  double bits = 0;
  for (size_t i = 0; i < sum->items.size; i++)
    bits += __builtin_popcountll(sum->items.at[i].weight) *
            (double)pl_bit_width(sum->items.at[i].width);
  return 14 * bits + 3 * (double)(sum->bounds.size - sum->items.size);
}
