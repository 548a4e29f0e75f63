// Linear sums over atoms, and bounds on them. A long sum is an atom of the sums that it is part of,
// so that adding to it takes constant time. Whoever needs all its terms flattens it.
#ifndef PLSAT_FORMULA_LINEAR_H
#define PLSAT_FORMULA_LINEAR_H

#include "formula/build.h"
#include "formula/number.h"

typedef enum {
  ENCODING_AUTO,
  ENCODING_PAIRWISE,
  ENCODING_PRODUCT,
  ENCODING_TOTALIZER,
  ENCODING_NETWORK,
  ENCODING_BDD,
  ENCODING_ADDER,
} encoding;
extern const char *const pl_encoding_names[]; // They end with null.

typedef enum {
  RELATION_EQ,
  RELATION_NE,
  RELATION_LT,
  RELATION_LE,
  RELATION_GT,
  RELATION_GE
} relation;

typedef struct {
  ref atom;
  wide weight;
} term;

typedef ARRAY(term) term_array;

// A sum under construction, which starts zeroed. Its value is `constant` plus the terms.
typedef struct {
  term_array terms;
  wide constant;
} linear;

// The formulas "atom >= offset" and "atom = offset". The offset may be out of range.
ref pl_atom_at_least(context *ctx, ref atom, wide offset);
ref pl_atom_equals(context *ctx, ref atom, wide offset);

// The greatest value of a NODE_SUM, which in a comparison may need 65 bits.
wide pl_sum_total(const context *ctx, ref sum);

void pl_linear_add(context *ctx, linear *l, ref atom, wide weight);
// The same, but a sum is added as its terms.
void pl_linear_add_terms(context *ctx, linear *l, ref atom, wide weight);
// Replaces each sum among the terms by its own terms, at any depth, unless `keeps` wants it as it
// is. That may be null.
void pl_linear_flatten(context *ctx, linear *l, bool (*keeps)(const void *owner, ref sum),
                       const void *owner);

// Merges equal atoms and makes every weight positive. Returns the greatest sum of the terms.
wide pl_linear_normalise(context *ctx, linear *l);
// Returns the atom for normalised terms whose total fits 64 bits, or REF_FALSE if there are none.
ref pl_linear_atom(context *ctx, const linear *l);
// Does the same after dividing the weights by their greatest common divisor, `*unit`. Comparisons
// of these terms use the same atom, or its negation.
ref pl_linear_primitive(context *ctx, const linear *l, uint64_t *unit);

// The formula "l `how` 0", for a total below 2^65. It rearranges `l`, which the caller still frees.
ref pl_linear_compare(context *ctx, linear *l, relation how, encoding wanted);
// The formula "the number of true items `how` k".
ref pl_count_compare(context *ctx, const ref *items, size_t count, relation how, wide k,
                     encoding wanted);

bool pl_fail_range(context *ctx);

#endif
