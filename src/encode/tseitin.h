// From the graph to clauses, a formula at a time. A subformula gets a variable only where it must
// (Tseitin, 1968), and only the half of its definition that its polarity needs (Plaisted and
// Greenbaum, 1986); the other half is added when a later formula needs it.
//
// After an error, an encoder can only be freed.
#ifndef PLSAT_ENCODE_TSEITIN_H
#define PLSAT_ENCODE_TSEITIN_H

#include "base/sparse.h"
#include "encode/counter.h"
#include "formula/model.h"

// Unless `guard` holds, `f` must.
typedef struct {
  ref f;
  lit guard;
} obligation;

// Set `sink`, and zero the rest. It must not move afterwards.
typedef struct {
  sink sink;
  encoding preferred; // for sums that name none
  // If set, takes the sums that must hold outright, in place of their clauses.
  void (*take_row)(void *owner, const addends *sum, bool flip, uint64_t k);
  void *row_owner;
  sparse states;
  ref_array roots;     // pinned, which keeps every node in `states` alive
  ref_array variables; // those that have been met
  ARRAY(obligation) obligations;
  ARRAY(counter *) counters;
  ref_array stack, disjuncts;
  lit_array clause;
} encoder;

void pl_encoder_free(encoder *e);

// Makes `f` hold, unless `guard` does. With LIT_FALSE it always holds.
void pl_encode_assert(encoder *e, ref f, lit guard);
// A literal that implies `f`, and that can be true whenever `f` is.
lit pl_encode_literal(encoder *e, ref f);
// The same as a disjunction of literals, which `e->clause` holds until the next call.
void pl_encode_disjunction(encoder *e, ref f);

// Whether `pl_encode_literal` would add nothing.
bool pl_has_literal(const encoder *e, ref f);

// The literal of a variable, or of a formula that `pl_encode_literal` has had.
static inline lit pl_literal_of(const encoder *e, ref f) {
  return pl_flip_if(pl_peek_cell(&e->states, pl_index(f)).value, pl_is_negation(f));
}

// The graph's variable for each of the solver's, or REF_FALSE for a helper. The caller frees it.
ref *pl_number_variables(const encoder *e);
// The model of the graph's variables, from the values of the solver's.
model *pl_decode(const encoder *e, const uint8_t *values);

#endif
