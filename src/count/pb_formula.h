// The pseudo-Boolean formula to count: clauses, linear rows, and the variables of the projection.
#ifndef PLSAT_COUNT_PB_FORMULA_H
#define PLSAT_COUNT_PB_FORMULA_H

#include "encode/tseitin.h"

typedef struct {
  lit literal;
  bool continues; // the previous term is a stronger bound on the same integer
  uint64_t weight;
} row_term;

// The true terms weigh at least `degree`. The first term is a guard, whose weight is the degree.
typedef struct {
  size_t first, size;
  uint64_t degree;
} pb_row;

// A zeroed formula can be freed.
typedef struct {
  ref_array formulas, items; // pinned
  ref_array extras;          // the named formulas that needed clauses of their own
  encoder encoder;           // maps formulas to literals
  uint32_t variables;
  clauses clauses;
  ARRAY(pb_row) rows;
  ARRAY(row_term) terms;
  // By variable, if there is a projection.
  byte_array is_counted; // the other variables are existentially quantified
  byte_array is_named;   // whether it stands for a formula
} pb_formula;

typedef struct {
  const ref_array *formulas;
  const ref_array *items; // a projection (query/projection.h); or null if nothing is counted
  const ref_array *named; // formulas that are to have a literal
} pb_source;

// `l` must be zeroed, and must not move afterwards. It may pause.
void pl_pb_formula_build(context *ctx, pb_formula *l, pb_source given);
// Returns whether `l` can answer for `given`: it has the same items, no needless extras to slow the
// count, and a literal for each formula that is named or was added since. If so, it appends the
// added formulas to `assumed`, unpinned.
bool pl_pb_formula_reuse(const pb_formula *l, pb_source given, ref_array *assumed);
void pl_pb_formula_free(context *ctx, pb_formula *l);

#endif
