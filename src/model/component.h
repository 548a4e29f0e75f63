// One component of the presolved model. It does not change while subsolvers work on it, except that
// the matrix and the program are derived before the first subsolver that needs them.
#ifndef PLSAT_MODEL_COMPONENT_H
#define PLSAT_MODEL_COMPONENT_H

#include "model/formulation.h"
#include "model/matrix.h"
#include "model/program.h"

typedef struct {
  instance problem;          // A component is Boolean if this has no program.
  index_array origin;        // Variable v is `origin[v - 1]` before the split. Empty if it is v.
  const formulation *source; // The encoder had these formulas.
  const encoder *encoder; // This made the instance before the split, if it was made from formulas.
  matrix matrix;          // Only a Boolean component has one.
  program derived;        // This has a Boolean component's rows and objective.
} component;

typedef ARRAY(component) component_array;

// The instance's own program, or else the derived one.
static inline const program *pl_program_of(const component *c) {
  return c->problem.program ? c->problem.program : &c->derived;
}

static inline uint32_t pl_original_variable(const component *c, uint32_t v) {
  return c->origin.size ? c->origin.at[v - 1] : v;
}

// Its literals and terms, by which budgets of work and estimates of memory are scaled.
static inline size_t pl_component_size(const component *c) {
  return pl_instance_size(&c->problem) +
         (c->problem.program ? pl_program_size(c->problem.program) : 0);
}

// Returns a literal that implies a soft clause. That of a unit clause is its own. Longer clauses
// get the variables after the instance's, in order, and `*variables` counts those that are in use.
static inline lit pl_soft_literal(const lit *clause, uint32_t *variables) {
  return clause[0] && !clause[1] ? clause[0] : pl_positive(++*variables);
}

// For a Boolean component. It ticks.
void pl_derive_program(context *ctx, component *c);
void pl_component_free(context *ctx, component *c);

#endif
