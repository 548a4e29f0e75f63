// The inverse of a basis in product form: its LU factors, and then an eta matrix for each change.
#ifndef PLSAT_LP_FACTORS_H
#define PLSAT_LP_FACTORS_H

#include "lp/markowitz.h"

// Scales one component of a vector, and subtracts multiples of it from some others.
typedef struct {
  uint32_t pivot, first, end;
  bool is_transposed; // it subtracts from that one instead
  double scale;
} factor_step;

typedef struct {
  ARRAY(factor_step) steps;
  nonzero_array nonzeros;
} step_list;

// Zeroed, it is ready to be loaded.
typedef struct {
  // The factors are kept both ways, since a step that is not transposed can be skipped at a zero.
  step_list forward, backward, changes;
  index_array ends;
} factors;

// Takes the result of an elimination, and forgets all changes.
void pl_factors_load(context *ctx, factors *f, const eliminator *e);
void pl_factors_free(context *ctx, factors *f);

// Replaces the column at `place` by one whose solution is given.
void pl_factors_replace(context *ctx, factors *f, uint32_t place, const double *solved,
                        size_t size);
// Adds a row and its unit column, both at `place`, with no other entries until they are added.
void pl_factors_add_row(context *ctx, factors *f, uint32_t place);
void pl_factors_add_entry(context *ctx, factors *f, nonzero entry);

// Multiply by the inverse, and by its transpose, in place.
void pl_factors_solve(context *ctx, const factors *f, double *vector);
void pl_factors_solve_transposed(context *ctx, const factors *f, double *vector);

#endif
