// A matrix as an auxiliary node. Constraints have it as an operand, so they share one copy, and
// building a constraint again does not copy it.
#ifndef PLSAT_CONSTRAINTS_MATRICES_H
#define PLSAT_CONSTRAINTS_MATRICES_H

#include "base/square_matrix.h"
#include "formula/global.h"

// This keeps the number of entries within 32 bits.
enum { MOST_MATRIX_ROWS = 1 << 16 };

// Returns the node as an operand. Equal matrices must be equally narrow to get the same node.
integer pl_matrix_node(context *ctx, square_matrix given);
// The view is valid while the node lives.
square_matrix pl_matrix_of(const context *ctx, ref matrix_node);

// Returns the entry as an integer that is always defined. The row `from` and the column `to` count
// from 1, and the entry is arbitrary where they are out of range.
integer pl_look_up_entry(context *ctx, const square_matrix *m, integer from, integer to);

#endif
