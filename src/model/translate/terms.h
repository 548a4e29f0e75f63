// The translator's state, and what its steps share: views for atoms, and constraints on them. The
// atoms must have been surveyed. The functions that are not inline tick.
#ifndef PLSAT_MODEL_TRANSLATE_TERMS_H
#define PLSAT_MODEL_TRANSLATE_TERMS_H

#include "encode/decomposition.h"
#include "encode/tseitin.h"
#include "model/program.h"

// One side of a disjunction: "first + gap <= second".
typedef struct {
  ref first, second;
  int64_t gap;
  bool is_covered; // by a disjunctive that has been posted
} precedence;

typedef ARRAY(integer) integer_list;

typedef struct translator {
  encoder_partner partner;
  encoder *encoder;
  program program;
  sparse views; // by node: the view of a number that has one, and a flag for work done once
  ARRAY(precedence) precedences; // for disjunctions.c
  integer_list starts;           // for strategy.c: the starts of the tasks that are always present
  integer_list elements;         // for strategy.c: the elements in the objective
  ARRAY(obligation) disequalities; // for strategy.c: each "expression != constant"
  size_t solved_constraints;       // how many constraints have been searched for equations
  ref_array valued;                // the variables that have a literal for each value
} translator;

static inline context *pl_context_of(const translator *t) { return t->encoder->sink.ctx; }
static inline bool pl_is_relaxed(const translator *t) { return t->partner.lp_clauses != NULL; }
static inline bool pl_has_view(const translator *t, ref number) {
  return pl_peek_cell(&t->views, pl_index(number)).value != 0;
}
static inline bool pl_is_order_encoded(const translator *t, ref atom) {
  const node *const n = pl_node(pl_context_of(t), atom);
  return n->kind == NODE_INTEGER && pl_is_unary(n) && pl_digits_of(t->encoder, atom);
}

// If this makes a new view for a number, it leaves an obligation to define it.
view pl_view_of(translator *t, ref atom);
// Ties a variable's digits to its view.
void pl_link_digits(translator *t, ref variable);

// Adds `factor * a`. A sum stays one term, so that the constraint is on the sum's view.
void pl_add_integer(context *ctx, linear *l, integer a, wide factor);
// Returns an atom's terms, with nested sums flattened unless shared. The caller frees them.
linear pl_open_sum(translator *t, ref atom);
// If all terms but one have a common factor, makes them one term. The bounds of its view then round
// as they should: 1000x + 1000y <= z < 5000 leaves x + y no more than 4.
void pl_gather_multiples(translator *t, linear *l);
// Posts "l >= 0" under the condition. It rearranges `l`, which the caller still frees.
void pl_post_inequality(translator *t, linear *l, lit condition, constraint_role role);
// The same for "l = 0".
void pl_post_equation(translator *t, linear *l, lit condition, constraint_role role);
// The same for `sign * (a - b) >= gap`.
void pl_post_difference(translator *t, wide sign, integer a, integer b, wide gap, lit condition);
// Posts that the number has that offset value, as an equation.
void pl_post_value(translator *t, ref number, uint64_t value);

// Operands are collected in a separate array, because making a view may post another constraint.
typedef ARRAY(operand) operand_array;
// Appends the operand `sign * a`.
void pl_push_operand(translator *t, operand_array *operands, wide sign, integer a, lit condition);
// Posts the constraint, and frees the operands.
void pl_post(translator *t, constraint shape, operand_array *operands);

// The shape of a global that `kind` propagates unless the guard is true. A redundant one is implied
// by other constraints. `adders` estimates the size of its decomposition.
static inline constraint pl_global_shape(const struct propagator_kind *kind, lit guard,
                                         bool is_redundant, double adders) {
  return (constraint){CONSTRAINT_GLOBAL, .is_redundant = is_redundant, .condition = pl_not(guard),
                      .global = {kind, is_redundant ? 0 : adders}};
}
// The `translate` of a global whose clauses propagate as well as a propagator would.
bool pl_prefer_decomposition(translator *t, decomposition *d, const node *n);

#endif
