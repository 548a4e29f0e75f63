// The tasks of a machine or a resource, as their propagators see them. Each deduction is written
// for starts only, and is made for ends by looking at the tasks with time running backwards.
#ifndef PLSAT_CONSTRAINTS_SCHEDULING_BOUNDS_H
#define PLSAT_CONSTRAINTS_SCHEDULING_BOUNDS_H

#include "constraints/scheduling/tasks.h"
#include "lcg/propagator.h"

// The view plus the offset.
typedef struct {
  view of;
  int64_t offset;
} amount;

typedef struct {
  amount start, duration, end, demand;
  lit present;
} job;

static inline amount pl_amount_of(const operand *o) { return (amount){o->of, (int64_t)o->offset}; }
static inline amount pl_negated_amount(const theory *t, amount a) {
  return (amount){pl_mirror(a.of), -a.offset - (int64_t)t->width.at[a.of]};
}

static inline int64_t pl_lowest(const theory *t, amount a) {
  return a.offset + (int64_t)pl_least(t, a.of);
}
static inline int64_t pl_highest(const theory *t, amount a) {
  return a.offset + (int64_t)pl_most(t, a.of);
}
static inline void pl_cite_at_least(theory *t, amount a, int64_t least) {
  pl_cite(t, a.of, (wide)least - a.offset);
}
static inline void pl_cite_at_most(theory *t, amount a, int64_t most) {
  pl_cite_at_least(t, pl_negated_amount(t, a), -most);
}
static inline bool pl_raise_amount(theory *t, amount a, int64_t least, cause why) {
  return pl_raise(t, a.of, (wide)least - a.offset, why);
}
static inline int64_t pl_guessed(const theory *t, box guess, const operand *o) {
  return (int64_t)(o->offset + pl_least_in(t, guess, o->of));
}

// Writes the rule's tasks to `out`, and then the same backwards. Has any change to one wake the
// constraint.
void pl_prepare_jobs(theory *t, uint32_t index, job *out);

// With the reason that has been cited since `first`, the task starts at `least` or later, if it is
// present. Unless it is known to be, `least` must be too late for it, and it is absent.
bool pl_delay(theory *t, const job *j, int64_t least, size_t first);
// Whether that would tell anything.
static inline bool pl_would_delay(const theory *t, const job *j, int64_t least) {
  if (pl_is_known(t, j->present)) return least > pl_lowest(t, j->start);
  return least > pl_highest(t, j->start) && !pl_is_refuted(t, j->present);
}

// The `excludes` of both kinds, for a guess.
bool pl_is_overbooked(const theory *t, const constraint *r, box guess);

#endif
