// Building the graph of invariants. Each function folds what it can, gives its invariant a range
// and a current value, and returns the constant 0 after an error. None of them pauses.
#ifndef PLSAT_LOCAL_EXPRESSIONS_H
#define PLSAT_LOCAL_EXPRESSIONS_H

#include "base/sparse.h"
#include "local/invariants.h"

// Set the first field, and zero the rest.
typedef struct {
  invariant_graph *graph;
  ARRAY(summand) pending; // These belong to the sums that are open.
  sparse table_by_hash;   // A value is a place in `tables`, from 1.
  ARRAY(const int64_t *) tables;
  uint32_t last_element;
  bool is_too_large; // Some value could pass LARGEST_LOCAL_VALUE, so the graph must not be used.
} graph_builder;

typedef struct {
  wide low, high;
} value_range;

// A sum under construction. One that is opened later must be closed first.
typedef struct {
  size_t first;
  wide constant;
} open_sum;

static inline bool pl_is_building(const graph_builder *b) {
  return !b->is_too_large && pl_ok(b->graph->ctx);
}
static inline expression pl_constant_expression(int64_t value) {
  return (expression){.constant = value};
}
static inline expression pl_expression_of(uint32_t index) {
  return (expression){{index != 0, index}};
}

value_range pl_expression_range(const invariant_graph *g, expression e);
// Returns `factor * e + constant`.
expression pl_scale(graph_builder *b, expression e, wide factor, wide constant);
static inline expression pl_complement(graph_builder *b, expression truth) {
  return pl_scale(b, truth, -1, 1);
}

// The source starts at `low`.
uint32_t pl_add_source(graph_builder *b, wide low, wide high);

static inline open_sum pl_begin_sum(const graph_builder *b, wide constant) {
  return (open_sum){b->pending.size, constant};
}
void pl_add_to_sum(graph_builder *b, open_sum *sum, expression e, wide factor);
static inline open_sum pl_sum_of(graph_builder *b, expression e) {
  open_sum sum = pl_begin_sum(b, 0);
  pl_add_to_sum(b, &sum, e, 1);
  return sum;
}

value_range pl_sum_range(graph_builder *b, open_sum sum);

// Each of these closes the sum, and returns a function of it.
expression pl_clamp_sum(graph_builder *b, open_sum sum, wide low, wide high);
static inline expression pl_close_sum(graph_builder *b, open_sum sum) {
  return pl_clamp_sum(b, sum, -LARGEST_LOCAL_VALUE, LARGEST_LOCAL_VALUE);
}
expression pl_sum_is_zero(graph_builder *b, open_sum sum);
expression pl_sum_magnitude(graph_builder *b, open_sum sum);
// The sum is an index from 0, and the nearest end of the table serves for one out of range.
expression pl_look_up(graph_builder *b, open_sum sum, const int64_t *table, size_t length);

// These two add a hard constraint, unless it always holds.
void pl_require_range(graph_builder *b, open_sum sum, wide low, wide high);
void pl_require_nonzero(graph_builder *b, open_sum sum);
// Adds a constraint that is not hard, and returns its index. Its upper limit starts at the top.
uint32_t pl_add_goal(graph_builder *b, open_sum sum);

// It overwrites the operands, of which there is at least one.
expression pl_greatest(graph_builder *b, expression *operands, size_t count);
// The kind is a product, a quotient or a remainder.
expression pl_combine(graph_builder *b, invariant_kind kind, expression x, expression y);
// The index is as for `pl_look_up`.
expression pl_select_item(graph_builder *b, expression index, const expression *items,
                          size_t count);
// The value of the external invariant is a violation, which is not negative. It is first evaluated
// when the graph is finished.
uint32_t pl_add_external(graph_builder *b, external *owner, const expression *operands,
                         size_t count);
// Adds a bucket for each value that an operand can have, and returns the scatter. The graph must
// own the weights, which are not negative. Each bucket has that kind and range, and is a hard
// INVARIANT_RANGE or an INVARIANT_CLAMP.
uint32_t pl_add_scatter(graph_builder *b, const expression *operands, const int64_t *weights,
                        size_t count, invariant_kind kind, value_range range);

// Adds a derived invariant that others can use before it is defined.
uint32_t pl_add_feedback(graph_builder *b, wide low, wide high);
// Defines it as the expression, kept within its range. The expression may depend on it.
void pl_define_feedback(graph_builder *b, uint32_t index, expression e);

void pl_builder_free(graph_builder *b);

#endif
