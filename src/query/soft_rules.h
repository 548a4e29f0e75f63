// The soft rules of `maxsat` as the user gave them. Each costs its amount times its weight.
#ifndef PLSAT_QUERY_SOFT_RULES_H
#define PLSAT_QUERY_SOFT_RULES_H

#include "engine/optimiser.h"

// A zeroed one is empty.
typedef struct {
  ARRAY(integer) amounts; // pinned; a formula's amount is its negation, as an atom
  weight_list weights;
  bool has_integer;
} soft_rules;

// With each of these two, the caller must add the rule's weight to `weights`.
void pl_add_soft_formula(context *ctx, soft_rules *rules, ref f);
void pl_add_soft_integer(context *ctx, soft_rules *rules, integer a);
void pl_soft_rules_free(context *ctx, soft_rules *rules);

// States the rules as soft formulas, in an empty list. An integer must be defined, and unless it is
// a sum of formulas it gets fresh bits; `hard` gains the formulas that say so.
void pl_state_soft_rules(context *ctx, const soft_rules *rules, ref_array *hard, soft_list *soft);
// Makes the rules the cost of an optimiser. Integers stay whole, if the weights allow that.
void pl_charge_soft_rules(const soft_rules *rules, optimiser *o);
// If some rule is an integer and the whole cost is a small whole number, this leaves that in
// `*cost` and returns true. `hard` then gains the formulas that say that it is defined.
bool pl_sum_soft_rules(context *ctx, const soft_rules *rules, ref_array *hard, integer *cost);
// What one rule costs for that amount, multiplied by ten to the weights' places.
void pl_cost_of_rule(context *ctx, const soft_rules *rules, size_t i, wide amount, bigint *out);

#endif
