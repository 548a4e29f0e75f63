// From the graph to clauses, a formula at a time. A subformula gets a variable only where it must
// (Tseitin, 1968), and only the half of its definition that its polarity needs (Plaisted and
// Greenbaum, 1986); the other half is added when a later formula needs it. All of these tick.
#ifndef PLSAT_ENCODE_TSEITIN_H
#define PLSAT_ENCODE_TSEITIN_H

#include "encode/encoder.h"

// Makes `f` hold, unless `guard` does. With LIT_FALSE it always holds.
void pl_encode_assert(encoder *e, ref f, lit guard);
// A literal that implies `f`, and that can be true whenever `f` is.
lit pl_encode_literal(encoder *e, ref f);
// The same as a disjunction of literals, which `e->clause` holds until the next call.
void pl_encode_disjunction(encoder *e, ref f);
// Expands the obligations until none is left.
void pl_discharge(encoder *e);

#endif
