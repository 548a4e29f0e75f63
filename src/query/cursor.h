// A cursor is the position of a model enumeration in a depth-first search, whose branches are
// bounds on the items of the projection. It stores only the path from the root, and the conjunction
// of that path is the current cube. The other side of a flipped branch has been enumerated; the
// other side of any other branch has not.
//
// With the items x and y, the path (x, flipped) (-y) says that all models of -x have been listed,
// that the cube is x * -y, and that x * y is next.
#ifndef PLSAT_QUERY_CURSOR_H
#define PLSAT_QUERY_CURSOR_H

#include "formula/linear.h"

typedef struct {
  uint32_t item;
  bool is_below; // item < offset if set, else item >= offset
  bool is_flipped;
  uint64_t offset;
  lit literal;      // for walking.h
  uint32_t waiting; // for splitting.h: the listed models on its other side
} branch;

// A new cursor is zeroed, apart from its items.
typedef struct {
  ref_array items; // a projection
  ARRAY(branch) path;
  bool is_exhausted; // the cube has no model left to list
} cursor;

// Moves from an exhausted cube to the next. Returns false, still exhausted, if there is none.
bool pl_next_cube(const context *ctx, cursor *c);

// These two return a formula that is not pinned.
ref pl_branch_formula(context *ctx, const cursor *c, branch b);
// The formula is true of the item values that the cursor has already enumerated.
ref pl_passed_formula(context *ctx, const cursor *c);

#endif
