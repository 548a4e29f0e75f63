// A problem as formulas. Its cost is the constant, plus the value of the objective, plus the weight
// of the soft formulas that are false. Without an objective it is a satisfaction problem.
#ifndef PLSAT_MODEL_FORMULATION_H
#define PLSAT_MODEL_FORMULATION_H

#include "encode/instance.h"
#include "formula/strategy.h"

// A zeroed formulation is empty. Its formulas are pinned, unless the objective is constant.
typedef struct formulation {
  ref_array hard;
  soft_list soft;
  ref objective; // an atom
  wide constant;
  strategy strategy;
} formulation;

static inline bool pl_has_cost(const formulation *f) {
  return f->soft.formulas.size || !pl_constant(f->objective);
}

// The copy has each conjunct as a hard formula of its own. It ticks.
formulation pl_formulation_copy(context *ctx, const formulation *f);
void pl_set_objective(context *ctx, formulation *f, ref atom);
void pl_formulation_free(context *ctx, formulation *f);
// Whether it has an integer variable, an operator or a global constraint.
bool pl_has_integers(const context *ctx, const formulation *f);

// Whether it has a search strategy that must be followed to the end.
static inline bool pl_is_steered(const formulation *f) {
  return f->strategy.is_strict && f->strategy.items.size;
}

// A bit-blasted objective can need a few more bits than its value, and costs have only 64.
#define WIDEST_BIT_BLASTED (UINT64_MAX >> 4)

#endif
