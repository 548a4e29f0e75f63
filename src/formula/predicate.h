// A global constraint as the call of a FlatZinc predicate, which its `write` function describes.
// An argument only points to the node's operands and data, so describing it takes constant time.
// lua/plsat/flatzinc/predicates.lua reads the same predicates.
#ifndef PLSAT_FORMULA_PREDICATE_H
#define PLSAT_FORMULA_PREDICATE_H

#include "formula/global.h"

typedef enum { AS_NUMBER, AS_FORMULA, AS_INTEGER } argument_type;

// Item i is `shift + values[i * stride]`, plus `atoms[i * stride]` if there are atoms.
typedef struct {
  const char *name;
  argument_type type;
  bool is_list;
  const ref *atoms;
  const int64_t *values; // null for a lone number, which is `shift`
  size_t count, stride;
  int64_t shift;
  const uint32_t *narrow_values; // if set, in place of `values`
  ref owner;                     // the auxiliary node that the list belongs to, or REF_FALSE
  uint32_t position;             // among its owner's lists
} predicate_argument;

typedef struct predicate_call {
  context *ctx;
  // Whether the constraint must hold. If not, the writer adds "_reif" and the argument for that.
  bool must_hold;
  const char *name;
  ARRAY(predicate_argument) arguments;
} predicate_call;

// Passes a list of `count` operands, which are `stride` apart from `first` on.
void pl_pass_operands(predicate_call *call, const char *name, argument_type type, const node *n,
                      size_t first, size_t stride, size_t count);
void pl_pass_operand(predicate_call *call, const char *name, argument_type type, const node *n,
                     size_t i);
// The numbers must not move while the node lives.
void pl_pass_numbers(predicate_call *call, const char *name, const int64_t *values, size_t count);
// Passes one column of a table that is stored row by row, with `shift` added to each number.
void pl_pass_column(predicate_call *call, const char *name, const int64_t *table, size_t column,
                    size_t width, size_t rows, int64_t shift);
void pl_pass_number(predicate_call *call, const char *name, int64_t value);
// Says that the last `count` arguments are lists that belong to an auxiliary node, such as a graph.
// They are written once, so each constraint on that node must pass the same ones.
void pl_share_lists(predicate_call *call, ref owner, uint32_t count);

static inline integer pl_argument_item(const predicate_argument *a, size_t i) {
  if (a->narrow_values) return pl_integer_constant(a->narrow_values[i]);
  return (integer){.atom = a->atoms ? a->atoms[i * a->stride] : REF_FALSE,
                   .low = a->shift + (a->values ? a->values[i * a->stride] : 0)};
}

#endif
