// An instance as uniform linear constraints, indexed by literal. No constraint repeats a variable,
// no coefficient exceeds its degree, and a clause has degree 1.
#ifndef PLSAT_MODEL_MATRIX_H
#define PLSAT_MODEL_MATRIX_H

#include "base/tuning.h"
#include "encode/instance.h"

typedef struct {
  size_t first;
  uint32_t size;
  uint64_t degree, largest; // the largest coefficient
  uint64_t weight;          // 0 if it is hard; only clauses are soft
} pb_constraint;

typedef struct {
  uint32_t constraint;
  uint64_t coefficient;
} occurrence;

typedef struct {
  uint32_t variables;
  ARRAY(pb_constraint) constraints; // the hard ones first
  size_t hard_count;
  weighted_array terms;
  size_t *starts; // of each literal's occurrences, and the end of the last
  occurrence *occurrences;
} matrix;

// Ticks.
void pl_matrix_build(context *ctx, matrix *m, const instance *p);
void pl_matrix_free(context *ctx, matrix *m);

static inline const weighted *pl_terms(const matrix *m, const pb_constraint *c) {
  return m->terms.at + c->first;
}
static inline const occurrence *pl_first_use(const matrix *m, lit l) {
  return m->occurrences + m->starts[l];
}
static inline const occurrence *pl_end_of_uses(const matrix *m, lit l) {
  return m->occurrences + m->starts[l + 1];
}
// Whether it is a soft unit clause.
static inline bool pl_is_cost(const pb_constraint *c) { return c->weight && c->size == 1; }
static inline size_t pl_use_count(const matrix *m, lit l) {
  return m->starts[l + 1] - m->starts[l];
}

// Returns the other literal of a hard binary clause that has `l`. Other constraints give LIT_FALSE.
static inline lit pl_partner(const matrix *m, uint32_t index, lit l) {
  const pb_constraint *const c = &m->constraints.at[index];
  if (c->size != 2 || c->degree != 1 || c->weight) return LIT_FALSE;
  return pl_terms(m, c)[0].literal ^ pl_terms(m, c)[1].literal ^ l;
}

#endif
