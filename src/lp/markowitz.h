// Gaussian elimination of a sparse matrix, with the pivots that promise least fill (Markowitz,
// 1957; Suhl and Suhl, 1990).
#ifndef PLSAT_LP_MARKOWITZ_H
#define PLSAT_LP_MARKOWITZ_H

#include "base/array.h"

typedef struct {
  uint32_t index;
  double value;
} nonzero;

typedef ARRAY(nonzero) nonzero_array;

typedef struct {
  uint32_t row, column;
  double value;
} triplet;

typedef ARRAY(triplet) triplet_array;

#define NO_PIVOT UINT32_MAX

// Zeroed, it is ready. It keeps its memory from one matrix to the next.
typedef struct {
  // The matrix is the product of these two. A column of either is known by its pivot's row, and the
  // diagonals are left out: that of `lower` is 1.
  triplet_array lower, upper;
  ARRAY(double) diagonal; // by row
  index_array order;      // the rows, in pivot order
  index_array pivot_rows; // by column; NO_PIVOT if it depends on the others, and is left out
  // What is left to eliminate.
  ARRAY(struct active_row) rows;
  ARRAY(struct active_column) columns;
  index_array shortest;   // by size: the first of a list of columns, from 1
  index_array singletons; // rows that have had one entry
} eliminator;

// Starts a square matrix. A row that gets no pivot is given the unit column.
bool pl_eliminator_begin(context *ctx, eliminator *e, uint32_t size);
// Gives the row its unit column. These come first.
void pl_eliminator_add_unit(eliminator *e, uint32_t row);
// Starts another column, and adds an entry to the last.
void pl_eliminator_add_column(context *ctx, eliminator *e);
void pl_eliminator_add_entry(context *ctx, eliminator *e, uint32_t row, double value);
// False if the factors would have more entries than `most`, and after an error. Ticks.
bool pl_eliminate(context *ctx, eliminator *e, size_t most);
void pl_eliminator_free(context *ctx, eliminator *e);

#endif
