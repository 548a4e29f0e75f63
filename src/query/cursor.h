// Where a listing stands. It goes depth first through a tree whose branches are bounds on the items
// of its projection, and keeps only the path from the root. The branches of the path together are
// its *cube*. What lies across a branch that has been flipped is done; what lies across any other
// is yet to come.
//
// With the items x and y, the path (x, flipped) (-y) says that all of -x has been listed, that the
// cube is x * -y, and that x * y is next.
#ifndef PLSAT_QUERY_CURSOR_H
#define PLSAT_QUERY_CURSOR_H

#include "formula/linear.h"

typedef struct {
  uint32_t item;
  bool is_below; // the item is below the level; or else it is at least that
  bool is_flipped;
  uint64_t level;
  lit literal;      // for walking.h
  uint32_t waiting; // for splitting.h: how many listed models lie across it
} branch;

// Zeroed but for the items, it is at the start.
typedef struct {
  ref_array items; // a projection
  ARRAY(branch) path;
  bool is_spent; // whether the cube has no model left to list
} cursor;

// From a spent cube to the next. False if there is none, and then it stays spent.
bool pl_next_cube(const context *ctx, cursor *c);

// None of these formulas is pinned.
ref pl_branch_formula(context *ctx, const cursor *c, branch b);
// That the items have values that the cursor has passed.
ref pl_passed_formula(context *ctx, const cursor *c);

#endif
