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

// An order-encoded integer whose value is now held by binary digits. Each field is the first
// literal of its kind.
typedef struct {
  lit bounds, bits;
  uint32_t width;
} reencoded_integer;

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

  // These fields say how to find the values of the items from those of the counted variables.
  ref_array stand_ins; // By item, this is the formula or the integer variable that has its value.
  ARRAY(reencoded_integer) reencoded;
  byte_array is_eliminated; // It is by variable, and is empty unless elimination has run.
  clauses definitions;      // Each clause starts with the eliminated variable that it implies.
} pb_formula;

typedef struct {
  const ref_array *formulas;
  const ref_array *items; // a projection (query/projection.h); or null if nothing is counted
  const ref_array *named; // formulas that are to have a literal
} pb_source;

// `l` must be zeroed, and must not move afterwards. It may pause.
void pl_pb_formula_build(context *ctx, pb_formula *l, pb_source given);
typedef enum { REUSABLE, LACKS_ELIMINATED_VARIABLE, NOT_REUSABLE } reusability;
// Says whether `l` can answer for `given`: it must have the same items, no needless extras to slow
// the count, and a literal for each formula that is named or was added since.
reusability pl_pb_formula_reusability(const pb_formula *l, pb_source given);
// Returns whether it can. If so, it appends the added formulas to `assumed`, unpinned.
bool pl_pb_formula_reuse(const pb_formula *l, pb_source given, ref_array *assumed);
void pl_pb_formula_free(context *ctx, pb_formula *l);

#endif
