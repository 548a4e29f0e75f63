// Lowering rewrites a number as a sum of formulas and order-encoded atoms, which a counter can
// encode. A small operator gets an order encoding, and any other is bit-blasted. Lowering makes no
// variables, so a lowered formula is equivalent to the original.
#ifndef PLSAT_ENCODE_LOWER_H
#define PLSAT_ENCODE_LOWER_H

#include "base/sparse.h"
#include "formula/digits.h"

// `constant` plus an atom whose terms are order-encodable. Its value is from `low` to `high`.
typedef struct {
  ref atom;
  wide constant, low, high;
} lowered;

// The cache of lowered numbers, which starts zeroed.
typedef struct {
  ref_array numbers; // each after its operands
  sparse place_of;
  ARRAY(lowered) forms; // of the numbers, but for the sums among them
  ref_array pinned;
} lowering;

void pl_lowering_free(context *ctx, lowering *done);

// Whether a counter can take the sum as it is.
bool pl_is_lowered(const context *ctx, ref sum);

// These tick, but not once they have started to build the result, which is not pinned.

// Returns an atom's value as normalised, order-encodable terms. The caller frees them.
linear pl_lower_atom(context *ctx, lowering *done, ref atom);
// A formula for a NODE_AT_LEAST, which may be negated, whose sums are lowered.
ref pl_lower_bound(context *ctx, lowering *done, ref f);
// The same for a NODE_EQUALS; the bounds in the result are yet to be lowered.
ref pl_lower_equality(context *ctx, lowering *done, ref f);
// Restates a NODE_EQUALS as two bounds. It does not tick.
ref pl_equality_as_bounds(context *ctx, ref f);

#endif
