// From numbers to sums that a counter can add up: sums of formulas and of atoms with rungs. An
// operator becomes a ladder if it is small, and otherwise a circuit. No variable is made, so a
// lowered formula is equal to the one that it comes from.
#ifndef PLSAT_ENCODE_LOWER_H
#define PLSAT_ENCODE_LOWER_H

#include "base/sparse.h"
#include "formula/digits.h"

// `constant` plus an atom whose terms have rungs. Its value is from `low` to `high`.
typedef struct {
  ref atom;
  wide constant, low, high;
} lowered;

// What has been lowered so far. Zeroed, it is ready.
typedef struct {
  ref_array numbers; // each after its operands
  sparse place_of;
  ARRAY(lowered) forms; // of the numbers, but for the sums among them
  ref_array pinned;
} lowering;

void pl_lowering_free(context *ctx, lowering *done);

// Whether a counter can take the sum as it is.
bool pl_is_lowered(const context *ctx, ref sum);

// These tick, but not after they have started on the result, which is not pinned.

// An atom's value as normalised terms with rungs. The caller frees them.
linear pl_lower_atom(context *ctx, lowering *done, ref atom);
// A formula for a NODE_AT_LEAST, which may be negated, whose sums are lowered.
ref pl_lower_bound(context *ctx, lowering *done, ref f);
// The same for a NODE_EQUALS; the bounds in the result are yet to be lowered.
ref pl_lower_equality(context *ctx, lowering *done, ref f);
// Only as its two bounds. It does not tick.
ref pl_equality_as_bounds(context *ctx, ref f);

#endif
