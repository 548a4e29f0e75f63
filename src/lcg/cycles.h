// Bounds that chase each other. With a < b and b < a, each raises the other by one, for as many
// rounds as the domains are wide. So when a view keeps rising, the inequalities that raised it are
// followed back to itself and added up. That gives a conflict, or the end of the chase in one step.
//
// A chase that no such sum ends is cut short, and its constraints are left to the test of each
// model. If it is a *crawl*, with steps that are tiny beside the range, the search may try the
// lowering.
#ifndef PLSAT_LCG_CYCLES_H
#define PLSAT_LCG_CYCLES_H

#include "lcg/propagator.h"

// Counts a crawl, if such steps would never cross the range.
static inline void pl_note_step(theory *t, uint64_t step, uint64_t range) {
  enum { HOPELESS_BITS = 20 };
  t->slow_rounds += range >> HOPELESS_BITS > step;
}

// So is a search that has halved a range this often: it is following a thin edge.
static inline void pl_note_split(theory *t, view v) {
  enum { HALVINGS = 32 };
  const uint64_t whole = pl_root_most(t, v) - pl_root_least(t, v);
  t->slow_rounds += whole >> HALVINGS > pl_most(t, v) - pl_least(t, v);
}

// Whether to leave a view only `room` above its least value. Each change must be explained through
// all the terms of a sum, so a sliver off a wide range costs more than it tells; and a relaxation
// tells more.
static inline bool pl_is_worth_capping(theory *t, view v, uint64_t room) {
  enum { NARROW = 16, SLIVER = 16, SLIVER_IF_RELAXED = 4 };
  const uint64_t range = pl_most(t, v) - pl_least(t, v), step = range - room;
  if (!t->levels.size || range <= NARROW ||
      step >= range / (t->advisor ? SLIVER_IF_RELAXED : SLIVER))
    return true;
  pl_note_step(t, step, range);
  return false;
}

// For a view's last change. False on a conflict.
bool pl_break_cycle(theory *t, uint32_t latest);

#endif
