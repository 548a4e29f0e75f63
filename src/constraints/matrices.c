#include "constraints/matrices.h"

#include "formula/operators.h"

// The entries follow these words of data.
enum { DATUM_SIZE, DATUM_IS_NARROW, DATUM_LARGEST, DATUM_ENTRIES };

static const global_kind kind = {"matrix", .is_auxiliary = true};

// Every global has an operand, so this one has a constant. Narrow entries may end within a word,
// and the caller's padding there is 0.
integer pl_matrix_node(context *ctx, square_matrix given) {
  const size_t count = (size_t)given.size * given.size;
  const size_t words = given.is_narrow ? (count + 1) / 2 : count;
  global_builder b = {0};
  RESERVE(ctx, b.words, WORD_OPERANDS + 1 + DATUM_ENTRIES + words);
  pl_add_operand(ctx, &b, pl_integer_constant(0));
  pl_add_data(ctx, &b, (const int64_t[]){given.size, given.is_narrow, given.largest},
              DATUM_ENTRIES);
  pl_add_data(ctx, &b, given.entries, words);
  return pl_integer_of(pl_build_global(ctx, &b, &kind));
}

square_matrix pl_matrix_of(const context *ctx, ref matrix_node) {
  const node *const n = pl_node(ctx, matrix_node);
  assert(pl_global_kind(n) == &kind);
  const int64_t *const data = pl_data(n);
  return (square_matrix){(uint32_t)data[DATUM_SIZE], data[DATUM_IS_NARROW], data[DATUM_LARGEST],
                         data + DATUM_ENTRIES};
}

// `items` has the entries from the first that the index can select.
static integer pick(context *ctx, integer index, uint32_t first, const integer *items,
                    uint32_t count) {
  if (count == 1 || !pl_ok(ctx)) return items[0];
  const integer shifted = pl_integer_add(ctx, index, pl_integer_constant(first), -1);
  integer picked = pl_integer_element(ctx, shifted, items, count);
  picked.undefined = REF_FALSE;
  return picked;
}

integer pl_look_up_entry(context *ctx, const square_matrix *m, integer from, integer to) {
  const uint32_t top = pl_nearest_row(m, from.low), left = pl_nearest_row(m, to.low);
  const uint32_t rows = pl_nearest_row(m, pl_high(ctx, from)) - top + 1,
                 columns = pl_nearest_row(m, pl_high(ctx, to)) - left + 1;
  if (rows == 1 && columns == 1) return pl_integer_constant(pl_entry(m, top, left));

  integer *const by_row = NEW(ctx, integer, (size_t)rows + columns);
  if (!by_row) return pl_integer_constant(0);
  integer *const by_column = by_row + rows;
  for (uint32_t i = 0; i < rows && pl_spend(ctx, columns); i++) {
    for (uint32_t k = 0; k < columns; k++)
      by_column[k] = pl_integer_constant(pl_entry(m, top + i, left + k));
    by_row[i] = pick(ctx, to, left, by_column, columns);
  }
  const integer entry = pick(ctx, from, top, by_row, rows);
  pl_free(ctx, by_row);
  return entry;
}
