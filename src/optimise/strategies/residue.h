// What is left of a clausal instance under a partial assignment, by length of clause. A hard clause
// is a soft one that outweighs all the others together.
#ifndef PLSAT_OPTIMISE_STRATEGIES_RESIDUE_H
#define PLSAT_OPTIMISE_STRATEGIES_RESIDUE_H

#include "optimise/matrix.h"

// The clause "a or b", and its mirror "not a or not b".
typedef struct {
  lit a, b;
  int64_t weight[2];
} clause_pair;

typedef struct {
  uint32_t first, size;
  int64_t weight;
} long_clause;

typedef struct {
  uint32_t variables;
  int64_t paid;   // by every completion
  int64_t *units; // by literal; at most one of a variable's two is positive
  ARRAY(clause_pair) pairs;
  ARRAY(long_clause) longs;
  lit_array lits; // of the long clauses
} residue;

// Makes room in `r` for any residue of `parent`.
bool pl_residue_reserve(context *ctx, residue *r, const residue *parent);
// All the constraints of `m` must be clauses. Ticks.
bool pl_residue_init(context *ctx, residue *r, const matrix *m, int64_t hard_weight);
// `is_true` is by literal. `to` must have room, and may be `from`.
void pl_residue_reduce(residue *to, const residue *from, const uint8_t *is_true);
// Whether it is plain that flipping every variable changes no cost, as in a cut.
bool pl_residue_is_symmetric(const residue *r);
void pl_residue_free(context *ctx, residue *r);

static inline size_t pl_residue_size(const residue *r) {
  return r->variables + r->pairs.size + r->lits.size;
}

#endif
