// The depth-first tree of branch and cut for Booleans. A node propagates the constraints, solves
// the relaxation, and fixes variables by their reduced costs. Any of these functions may tick.
#ifndef PLSAT_ENGINE_SUBSOLVERS_TREE_H
#define PLSAT_ENGINE_SUBSOLVERS_TREE_H

#include "engine/portfolio.h"
#include "lp/pseudocosts.h"
#include "lp/relaxation.h"
#include "model/unit_propagation.h"

typedef struct {
  size_t assigned; // before it
  lit literal;
  bool last; // its other side is done
  double objective, distance;
} decision;

typedef struct {
  portfolio *portfolio;
  relaxation relaxed;
  unit_propagator fixed;
  certificate proof;
  decision *decisions;
  size_t depth;
  pseudocost *histories; // by literal
  bool too_large;
} tree;

// False if it has no relaxation, or the constraints conflict. Close it in any case.
bool pl_tree_open(tree *t, portfolio *c);
void pl_tree_close(tree *t);

// Solves the node's relaxation, with up to `*cut_rounds` of cuts while they pay; it counts those
// down. False if no better solution is left in the node.
bool pl_tree_visit(tree *t, unsigned *cut_rounds);
// Strong branching: a few pivots with the literal set. False if that is a dead end.
bool pl_tree_try_out(tree *t, lit l, double objective);
// Whether the variable is open, and not whole in the node's solution.
bool pl_is_fractional(const tree *t, uint32_t v);

// `objective` is that of the node.
void pl_tree_descend(tree *t, lit l, double objective);
// Turns to the nearest side that is not done. False if there is none.
bool pl_tree_backtrack(tree *t);
void pl_tree_climb(tree *t, size_t depth);
// The fraction of the tree that is done, if it were balanced.
double pl_tree_progress(const tree *t);

#endif
