// Listing the nodes of a formula.
#ifndef PLSAT_FORMULA_WALK_H
#define PLSAT_FORMULA_WALK_H

#include "base/sparse.h"
#include "formula/graph.h"

// Appends each node that the roots reach, once and not negated.
void pl_list_nodes(context *ctx, const ref *roots, size_t count, ref_array *out);

// Appends the nodes below one root in post-order, visiting only those that `wanted` accepts. A
// node's cell gets its position in `out`, counted from 1, and a node that has one is skipped.
void pl_list_bottom_up(context *ctx, ref root, bool (*wanted)(const void *owner, ref f),
                       const void *owner, sparse *place_of, ref_array *out);

// Appends the formulas whose conjunction `f` is, each once and none a conjunction itself.
void pl_list_conjuncts(context *ctx, ref f, ref_array *out);

// Pins in `out` the Booleans and integers that the roots mention, oldest first and without helpers.
void pl_list_variables(context *ctx, const ref *roots, size_t count, ref_array *out);

#endif
