// The steps that the simple moves on values share with the compound ones.
#ifndef PLSAT_LOCAL_MOVES_VALUES_H
#define PLSAT_LOCAL_MOVES_VALUES_H

#include "local/moves/mover.h"

// The best of this many values is in the top tenth 19 times in 20.
enum { JUMP_SAMPLES = 32 };

// Assigns the decision, and marks it as changed in the present move.
static inline void pl_assign_decision(mover *m, decision *d, int64_t value) {
  pl_assign_source(m->graph, d->source, value);
  d->changed_in = m->number;
}

// Returns a random value, which is the present one only if there is no other.
int64_t pl_other_value(mover *m, const decision *d);
// Returns the value that the target asks for, or else a random one.
int64_t pl_wanted_value(mover *m, target t);
// Returns the value of `to` that stands for the same option as `value` of `from`.
int64_t pl_matching_value(const mover *m, const decision *from, int64_t value, const decision *to);
// Returns a decision that can make up for a change of the target, in a sum that both are part of.
target pl_partner_of(mover *m, target t);

#endif
