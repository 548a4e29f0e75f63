// Asking for formulas without expanding them yet, as the parts of a translation do. These only
// leave obligations, which tseitin.h discharges. A formula must have been surveyed.
#ifndef PLSAT_ENCODE_OBLIGATIONS_H
#define PLSAT_ENCODE_OBLIGATIONS_H

#include "encode/encoder.h"

// Makes `f` hold, unless `guard` does.
void pl_conjoin(encoder *e, ref f, lit guard);
// A literal that implies `f`, and that can be true whenever `f` is.
lit pl_need(encoder *e, ref f);
// Surveys the formula itself, and gives a literal that is equivalent to it.
lit pl_equivalent(encoder *e, ref f);

// Whether the caller may write the node out in place. That is granted at most once in each
// polarity, which keeps the result linear.
bool pl_take_inline(encoder *e, ref f);
void pl_oblige(encoder *e, ref f, lit guard);

// Emits a clause, and copies it to the outline. Overwrites `lits`.
void pl_state_clause(encoder *e, lit *lits, size_t size);
#define STATE(e, ...)                                                                              \
  pl_state_clause(e, (lit[]){__VA_ARGS__}, sizeof((lit[]){__VA_ARGS__}) / sizeof(lit))

#endif
