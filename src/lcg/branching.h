// Bound literals that are made on demand, and the controls of the search on integer variables.
#ifndef PLSAT_LCG_BRANCHING_H
#define PLSAT_LCG_BRANCHING_H

#include "lcg/domains.h"

// Returns the literal for a bound. A decided bound gives a constant, and is allowed only at
// decision level 0.
lit pl_bound_literal(theory *t, view_bound b);
// The bound that the literal or its negation stands for, or null.
const bound_link *pl_link_of(const theory *t, lit l);
// Sets the target of the view's variable, which is the value that the search tries first.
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
