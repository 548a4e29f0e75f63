// A view of a square matrix of numbers that are not negative, such as distances or set-up times. A
// matrix of thousands of rows is the largest part of its model, so small entries take 32 bits.
#ifndef PLSAT_BASE_SQUARE_MATRIX_H
#define PLSAT_BASE_SQUARE_MATRIX_H

#include "base/context.h"

typedef struct {
  uint32_t size;
  bool is_narrow;      // The entries are of type uint32_t, and otherwise int64_t.
  int64_t largest;     // No entry is greater.
  const void *entries; // They are stored row by row.
} square_matrix;

// The row `from` and the column `to` count from 0.
static inline int64_t pl_entry(const square_matrix *m, uint32_t from, uint32_t to) {
  assert(from < m->size && to < m->size);
  const size_t at = (size_t)from * m->size + to;
  return m->is_narrow ? ((const uint32_t *)m->entries)[at] : ((const int64_t *)m->entries)[at];
}

// Returns the row, from 0, that is nearest to a number that counts from 1.
static inline uint32_t pl_nearest_row(const square_matrix *m, int64_t number) {
  return (uint32_t)(MIN(MAX(number, 1), m->size) - 1);
}

#endif
