// What is to be written to a file.
#ifndef PLSAT_FORMAT_STATEMENT_H
#define PLSAT_FORMAT_STATEMENT_H

#include "encode/instance.h"

typedef enum { GOAL_SATISFY, GOAL_MINIMIZE, GOAL_MAXIMIZE } goal_kind;

typedef struct {
  int64_t low, high;
} index_range;

// A formula, an integer, or an array of either, whose value a FlatZinc solver is to print.
typedef struct {
  size_t name; // the place of its name in `names`, plus 1; or 0 if it has none
  bool is_formula;
  size_t first_item, items;
  size_t first_dimension, dimensions; // none unless it is an array
} output;

// It starts zeroed, and pins its formulas and integers.
typedef struct {
  ref_array vars; // numbered first, in this order; the rest follow as they are met
  ref_array hard;
  soft_list soft;
  // The rest is only for FlatZinc, where `outputs` takes the place of `vars`.
  goal_kind goal;          // With soft formulas, to maximise is to maximise the negated cost.
  ARRAY(integer) criteria; // each outweighs all those after it
  ARRAY(output) outputs;
  ARRAY(integer) items;
  ARRAY(index_range) dimensions;
  text names;            // each ends with a null character
  bool has_only_outputs; // If not, each variable that has a name is printed too.
} statement;

void pl_statement_add_criterion(context *ctx, statement *s, integer a);
void pl_statement_free(context *ctx, statement *s);
// Returns the one integer that stands for the criteria or the soft formulas, pinned. It ticks.
integer pl_objective_of(context *ctx, const statement *s);

#endif
