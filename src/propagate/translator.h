// The encoder's partner: it turns numbers and their comparisons into a program, and leaves to
// clauses what they do better.
#ifndef PLSAT_PROPAGATE_TRANSLATOR_H
#define PLSAT_PROPAGATE_TRANSLATOR_H

#include "encode/tseitin.h"
#include "propagate/program.h"

// `factor * atom + constant`
typedef struct {
  ref atom;
  wide factor, constant;
} alias;

// One side of a disjunction: "first + gap <= second".
typedef struct {
  ref first, second;
  int64_t gap;
  bool is_covered; // by a machine
} precedence;

typedef struct translator {
  encoder_partner partner;
  encoder *encoder;
  program program;
  sparse views;      // by node: the view of a number that has one, and a flag for work done once
  sparse exclusions; // see exclusions.h
  sparse alias_of;   // by variable, from 1
  ARRAY(alias) aliases;
  ARRAY(precedence) precedences; // see machines.h
  size_t solved_rules;           // those that have been searched for equations
  ref_array valued;              // the variables that have a literal for each value
} translator;

// Becomes the encoder's partner. With `relaxed`, the program gets all that its linear relaxation
// needs. Null after an error.
translator *pl_translator_new(encoder *e, bool relaxed);
// Takes null.
void pl_translator_free(translator *t);

// These tick.

// Surveys a formula that is about to be asserted for good, and learns from its conjuncts.
void pl_presolve(translator *t, ref f);
// After formulas have been asserted.
void pl_presolve_rules(translator *t);
// For a relaxed program. The first goes before any formula is asserted, and the second after the
// last.
void pl_translate_objective(translator *t, ref atom);
void pl_translator_finish(translator *t);

#endif
