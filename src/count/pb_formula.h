// What is to be counted: clauses and linear rows, and the variables whose values tell models apart.
#ifndef PLSAT_COUNT_PB_FORMULA_H
#define PLSAT_COUNT_PB_FORMULA_H

#include "encode/tseitin.h"

typedef struct {
  lit literal;
  bool continues; // it is a rung of the same integer as the term before, which implies it
  uint64_t weight;
} row_term;

// The true terms weigh at least `degree`. The first is a guard, which weighs that much alone.
typedef struct {
  size_t first, size;
  uint64_t degree;
} ledger_row;

// Zeroed, it can be freed.
typedef struct {
  ref_array formulas, items; // pinned
  ref_array extras;          // the named formulas that took clauses of their own
  encoder encoder;           // which knows the literals
  uint32_t variables;
  clauses clauses;
  ARRAY(ledger_row) rows;
  ARRAY(row_term) terms;
  // By variable, if anything is counted.
  byte_array is_counted; // it is enough for the others to have some values
  byte_array is_named;   // whether it stands for a formula
} ledger;

typedef struct {
  const ref_array *formulas;
  const ref_array *items; // a projection (query/projection.h); or null if nothing is counted
  const ref_array *named; // formulas that are to have a literal
} ledger_subject;

// It must be zeroed, and not move afterwards. Ticks.
void pl_write_ledger(context *ctx, ledger *l, ledger_subject given);
// Whether it has the items, no extras that would slow a count for nothing, and a literal for each
// formula that is named or that follows its own. If so it appends the latter, which must then be
// assumed; they are not pinned.
bool pl_ledger_serves(const ledger *l, ledger_subject given, ref_array *assumed);
void pl_ledger_free(context *ctx, ledger *l);

#endif
