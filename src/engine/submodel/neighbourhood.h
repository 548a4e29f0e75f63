// A neighbourhood of a solution, as a small formulation of its own. The *free* variables keep their
// domains or get narrower ones, and every other variable becomes its value. Only the nodes above a
// free variable are built again, so the cost does not depend on the rest of the model.
#ifndef PLSAT_ENGINE_SUBMODEL_NEIGHBOURHOOD_H
#define PLSAT_ENGINE_SUBMODEL_NEIGHBOURHOOD_H

#include "base/sort.h"
#include "formula/images.h"
#include "formula/model.h"
#include "local/structure/structure.h"

// The first task ends before the second starts.
typedef struct {
  integer end, start;
} kept_order;

// A node is known by its place in the structure's `nodes`.
typedef struct {
  context *ctx;
  structure structure;
  sparse place_of; // by node, from 1
  index_array first_parent, parents;
  // These two are by place. The roots are the conjuncts and then the soft formulas, counted from 1.
  index_array first_root, next_root;
  index_array defined_by; // By conjunct, this is the variable that it defines, from 1.

  model *base;           // It holds a reference.
  index_array free;      // These are indices into the structure's `variables`.
  index_array cone;      // These are the places above them.
  sparse image_of;       // By place, this is an index into `images`, from 1. A flag marks the cone.
  ARRAY(integer) images; // pinned
  ARRAY(kept_order) orders;
} neighbourhood;

// All of these tick, except the inline ones.

// Returns false if the formulation has numbers that are too large. It must be closed in any case.
bool pl_neighbourhood_open(neighbourhood *n, context *ctx, const formulation *given);
void pl_neighbourhood_close(neighbourhood *n);
// Starts a neighbourhood of the solution `base`, in which nothing is free yet.
void pl_neighbourhood_reset(neighbourhood *n, model *base);

// Frees the variable, unless it is free already. If `domain` is null, it keeps its domain.
// Otherwise `domain` is a new integer over some of its offset values, which include its value in
// the base.
void pl_free_variable(neighbourhood *n, uint32_t variable, const integer *domain);

// Makes the sub-model, whose cost is that of the whole without its constant. The variables that the
// free ones define are freed too. `*start` gets the base as a solution of the sub-model. The caller
// frees both.
void pl_extract_submodel(neighbourhood *n, wide base_cost, formulation *out, model **start);
// Returns the base with the free variables as in a solution of the sub-model, and room for `spare`
// more variables. It returns null after an error.
model *pl_merge_solution(neighbourhood *n, model *inner, size_t spare);

static inline uint32_t pl_place_of(const neighbourhood *n, ref f) {
  return pl_peek_cell(&n->place_of, pl_index(f)).value - 1;
}
static inline bool pl_is_free(const neighbourhood *n, uint32_t variable) {
  return pl_peek_cell(&n->image_of, pl_place_of(n, n->structure.variables.at[variable].variable))
      .value;
}
static inline uint64_t pl_base_offset(const neighbourhood *n, uint32_t variable) {
  return pl_model_offset(n->base,
                         pl_node(n->ctx, n->structure.variables.at[variable].variable)->key);
}

#endif
