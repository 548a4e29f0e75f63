// From formulas to invariants. The expression of an atom has its offset value (formula/number.h).
#ifndef PLSAT_LOCAL_COMPILER_H
#define PLSAT_LOCAL_COMPILER_H

#include "local/decision.h"
#include "local/expressions.h"
#include "local/structure/structure.h"

typedef ARRAY(decision) decision_array;

// Set the first three fields and the builder's graph, and zero the rest.
typedef struct {
  context *ctx;
  structure *structure;
  decision_array *decisions;
  graph_builder builder;
  sparse known; // The value of a node's cell is its place in `expressions`, from 1.
  expression_array expressions, scratch;
  ref_array stack;
  ARRAY(form_term) terms;
} compiler;

// All of these tick.

// Gives the variable its expression.
void pl_bind_variable(compiler *c, const variable_info *v, expression offset);
// Returns a decision with the domain of the variable plus `low`, and no source.
decision pl_domain_of(compiler *c, const variable_info *v, int64_t low);
// Adds the decision, and notes it in the details of its source.
void pl_add_decision(compiler *c, decision made);
// Makes the variable a decision of its own, whatever its role was.
void pl_make_decision(compiler *c, variable_info *v);
// Returns whether the node has an expression yet, and if so leaves it in `*out`.
bool pl_is_compiled(const compiler *c, ref f, expression *out);

// Compiles the atom and all that it depends on. No sum may be open.
void pl_compile(compiler *c, ref atom);
expression pl_compile_integer(compiler *c, integer a);
expression pl_compile_form(compiler *c, linear_form f);
// Returns an expression that is the bound where it applies, and at most `least` where it does not.
expression pl_compile_bound(compiler *c, guarded_bound bound, wide least);
// Adds an atom that has been compiled to an open sum.
void pl_add_atom(compiler *c, open_sum *sum, ref atom, wide factor);
// Returns an invariant whose value is the violation of the global constraint. Its operands must
// have been compiled.
expression pl_measure_global(compiler *c, ref f);

void pl_compiler_free(compiler *c);

#endif
