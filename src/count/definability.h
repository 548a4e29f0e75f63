// Decides whether some clauses define a variable: whether the values of their other variables leave
// it at most one value. That is so if the clauses have no model once the variable is struck from
// each of them. For (-g + a) * (-g + b) * (g + -a + -b) this leaves a * b * (-a + -b).
#ifndef PLSAT_COUNT_DEFINABILITY_H
#define PLSAT_COUNT_DEFINABILITY_H

#include "base/clauses.h"

// Set `ctx`, and point `is_true` to a zeroed byte for each literal. Each test leaves those zeroed.
typedef struct {
  context *ctx;
  uint8_t *is_true;
  lit_array trail;
  index_array
      decisions; // These are the places on the trail whose other value is still to be tried.
} definability_test;

// The variable has been struck from the clauses already. The search is short, so a large definition
// other than a conjunction or a disjunction may go unnoticed. It may pause.
bool pl_is_definition(definability_test *t, const clauses *struck);

#endif
