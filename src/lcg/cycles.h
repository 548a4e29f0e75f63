// Positive cycles. With a < b and b < a, each bound raises the other by one, for as many rounds as
// the domains are wide. So when a view keeps rising, the inequalities that raised it are followed
// back to itself and added up. Their sum gives a conflict, or the final bound in one step.
//
// If no such sum ends it, propagation is cut short, and the check of each solution enforces the
// constraints. Steps that are tiny compared with the domain are counted as *slow convergence*,
// after which the search may switch to bit-blasting.
#ifndef PLSAT_LCG_CYCLES_H
#define PLSAT_LCG_CYCLES_H

#include "lcg/propagator.h"

// Counts a slow round, if steps of this size would take too long to cross the range.
static inline void pl_note_step(theory *t, uint64_t step, uint64_t range) {
  enum { HOPELESS_BITS = 20 };
  t->slow_rounds += range >> HOPELESS_BITS > step;
}

// A search that has bisected a domain this often also counts as converging slowly.
static inline void pl_note_split(theory *t, view v) {
  enum { HALVINGS = 32 };
  const uint64_t whole = pl_root_most(t, v) - pl_root_least(t, v);
  t->slow_rounds += whole >> HALVINGS > pl_most(t, v) - pl_least(t, v);
}

// Returns whether to lower a view's upper bound to `room` above its lower bound. Each change is
// explained through all the terms of a sum, so a small change to a wide domain costs more than it
// gains, especially when the LP is running.
static inline bool pl_is_worth_capping(theory *t, view v, uint64_t room) {
  enum { NARROW = 16, SLIVER = 16, SLIVER_IF_RELAXED = 4 };
  const uint64_t range = pl_most(t, v) - pl_least(t, v), step = range - room;
  if (!t->levels.size || range <= NARROW ||
      step >= range / (t->advisor ? SLIVER_IF_RELAXED : SLIVER))
    return true;
  pl_note_step(t, step, range);
  return false;
}

// Looks for a cycle through a view's latest change. Returns false on a conflict.
bool pl_break_cycle(theory *t, uint32_t latest);

#endif
