// An instance as uniform linear constraints, indexed by literal. No constraint repeats a variable,
// no coefficient exceeds its degree, and a clause has degree 1.
#ifndef PLSAT_OPTIMISE_MATRIX_H
#define PLSAT_OPTIMISE_MATRIX_H

#include "encode/instance.h"
#include "optimise/tuning.h"

typedef struct {
  size_t first;
  uint32_t size;
  uint64_t degree, largest; // the largest coefficient
  uint64_t weight;          // 0 if it is hard; only clauses are soft
} constraint;

typedef struct {
  uint32_t constraint;
  uint64_t coefficient;
} occurrence;

typedef struct {
  uint32_t variables;
  ARRAY(constraint) constraints; // the hard ones first
  size_t hard_count;
  weighted_array terms;
  size_t *starts; // of each literal's occurrences, and the end of the last
  occurrence *occurrences;
} matrix;

// Soft clauses that weigh `hard_from` or more become hard. Ticks.
void pl_matrix_build(context *ctx, matrix *m, const instance *p, uint64_t hard_from);
void pl_matrix_free(context *ctx, matrix *m);

static inline const weighted *pl_terms(const matrix *m, const constraint *c) {
  return m->terms.at + c->first;
}
static inline const occurrence *pl_first_use(const matrix *m, lit l) {
  return m->occurrences + m->starts[l];
}
static inline const occurrence *pl_end_of_uses(const matrix *m, lit l) {
  return m->occurrences + m->starts[l + 1];
}

#endif
