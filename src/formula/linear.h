// Linear sums over formulas and ladders, and bounds on them.
#ifndef PLSAT_FORMULA_LINEAR_H
#define PLSAT_FORMULA_LINEAR_H

#include "formula/build.h"

typedef enum {
  ENCODING_AUTO,
  ENCODING_PAIRWISE,
  ENCODING_PRODUCT,
  ENCODING_TOTALIZER,
  ENCODING_NETWORK,
  ENCODING_BDD,
  ENCODING_ADDER,
} encoding;

typedef enum {
  RELATION_EQ,
  RELATION_NE,
  RELATION_LT,
  RELATION_LE,
  RELATION_GT,
  RELATION_GE
} relation;

// An atom is a formula, worth 0 or 1, or a ladder.
typedef struct {
  ref atom;
  wide weight;
} term;

typedef ARRAY(term) term_array;

// A sum being put together: `constant` plus the terms. Zeroed, it is 0.
typedef struct {
  term_array terms;
  wide constant;
} linear;

// The largest value of an atom.
static inline uint32_t pl_height(const context *ctx, ref atom) {
  const node *const n = pl_node(ctx, atom);
  return n->kind == NODE_LADDER ? n->length : 1;
}

// The formula "atom >= level", for a level from 1 to its height.
ref pl_rung(const context *ctx, ref atom, uint32_t level);

static inline const uint64_t *pl_weights(const node *sum) { return sum->list->payload; }

void pl_linear_add(context *ctx, linear *l, ref atom, wide weight);
// Adds `factor` times a NODE_SUM, or nothing for REF_FALSE.
void pl_linear_add_sum(context *ctx, linear *l, ref sum, wide factor);

// Merges equal atoms and makes every weight positive. Returns the most that the terms can add up
// to; it is a range error if that needs more than 64 bits.
uint64_t pl_linear_normalise(context *ctx, linear *l);
// The NODE_SUM of normalised terms, or REF_FALSE if there are none.
ref pl_linear_node(context *ctx, const linear *l);

// The formula "l `how` 0". It rearranges `l`, which the caller still frees.
ref pl_linear_compare(context *ctx, linear *l, relation how, encoding wanted);
// The formula "the number of true items `how` k".
ref pl_count_compare(context *ctx, const ref *items, size_t count, relation how, wide k,
                     encoding wanted);

bool pl_fail_range(context *ctx);

#endif
