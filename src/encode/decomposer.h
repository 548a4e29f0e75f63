// Restates global constraints as formulas, for a file that keeps integers whole. It runs their
// decompositions on an encoder that expands nothing else, and turns the clauses back into formulas.
// A literal that the encoder makes for a formula becomes that formula, and any other a helper
// variable.
#ifndef PLSAT_ENCODE_DECOMPOSER_H
#define PLSAT_ENCODE_DECOMPOSER_H

#include "encode/encoder.h"

// It must not move once it has been opened.
typedef struct {
  encoder_partner partner; // This comes first, so that a partner's address is the decomposer's.
  encoder encoder;
  clauses made;
  ref_array meanings;      // pinned, by solver variable; REF_FALSE where there is none yet
  size_t variables_mapped; // of the encoder's Boolean variables
} decomposer;

void pl_decomposer_open(context *ctx, decomposer *d);
void pl_decomposer_free(decomposer *d);

// Tells of a global that will be decomposed, so that it can share parts with others. It ticks.
void pl_foresee_global(decomposer *d, ref global);
// Pins in `out` formulas that can all hold just when `f` or `unless` does. `f` is a global or its
// negation, and the formulas may contain other globals. It ticks.
void pl_restate_global(decomposer *d, ref f, ref unless, ref_array *out);

#endif
