// Listing the nodes of a formula.
#ifndef PLSAT_FORMULA_WALK_H
#define PLSAT_FORMULA_WALK_H

#include "formula/graph.h"

// Appends each node that `root` reaches, once and not negated. With `domains`, that takes in all
// the digits of an integer of which one is reached.
void pl_list_nodes(context *ctx, const ref *roots, size_t count, bool domains, ref_array *out);

// Pins in `out` the variables that the roots mention, oldest first and without helpers.
void pl_list_variables(context *ctx, const ref *roots, size_t count, ref_array *out);

#endif
