// Literals that are made on demand, and what steers the search among the integers.
#ifndef PLSAT_LCG_BRANCHING_H
#define PLSAT_LCG_BRANCHING_H

#include "lcg/domains.h"

// The literal for a bound. It is a constant if the bound is settled, so at any level but 0 it must
// not be.
lit pl_bound_literal(theory *t, view_bound b);
// The bound that the literal or its negation stands for, or null.
const bound_link *pl_link_of(const theory *t, lit l);
// Makes the value the one that the view's variable is first tried at.
void pl_aim(theory *t, view v, uint64_t value);
// Appends the two bounds that give the view that value.
static inline void pl_push_value(const theory *t, bound_array *bounds, view v, uint64_t value) {
  PUSH(t->ctx, *bounds, (view_bound){v, value});
  PUSH(t->ctx, *bounds, (view_bound){pl_mirror(v), t->width.at[v] - value});
}
// At level 0: a fresh literal under which the bounds hold, until the next such call. They are on
// the theory's views, or on literals.
lit pl_suppose(theory *t, const view_bound *bounds, size_t count);

#endif
