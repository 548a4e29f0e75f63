// Tasks as the scheduling propagators see them. Each inference is written for start times only, and
// is applied to end times by reversing the direction of time.
#ifndef PLSAT_CONSTRAINTS_SCHEDULING_BOUNDS_H
#define PLSAT_CONSTRAINTS_SCHEDULING_BOUNDS_H

#include "constraints/scheduling/tasks.h"
#include "lcg/propagator.h"

// The view plus the offset.
typedef struct {
  view of;
  int64_t offset;
} affine;

typedef struct {
  affine start, duration, end, demand;
  lit present;
} task_view;

static inline affine pl_affine_of(const operand *o) { return (affine){o->of, (int64_t)o->offset}; }
static inline affine pl_negated_affine(const theory *t, affine a) {
  return (affine){pl_mirror(a.of), -a.offset - (int64_t)t->width.at[a.of]};
}

static inline int64_t pl_lowest(const theory *t, affine a) {
  return a.offset + (int64_t)pl_least(t, a.of);
}
static inline int64_t pl_highest(const theory *t, affine a) {
  return a.offset + (int64_t)pl_most(t, a.of);
}
static inline void pl_cite_at_least(theory *t, affine a, int64_t least) {
  pl_cite(t, a.of, (wide)least - a.offset);
}
static inline void pl_cite_at_most(theory *t, affine a, int64_t most) {
  pl_cite_at_least(t, pl_negated_affine(t, a), -most);
}
static inline bool pl_raise_affine(theory *t, affine a, int64_t least, cause why) {
  return pl_raise(t, a.of, (wide)least - a.offset, why);
}
static inline int64_t pl_candidate_value(const theory *t, box candidate, const operand *o) {
  return (int64_t)(o->offset + pl_least_in(t, candidate, o->of));
}

// Writes the constraint's tasks to `out`, followed by their reversals, and subscribes to them. The
// tag is the index of the task.
void pl_prepare_tasks(theory *t, uint32_t index, task_view *out);

// Infers that the task starts at `least` or later, for the reason cited since `first`. If the task
// is not known to be present, `least` must exceed its latest start, and it is made absent.
bool pl_delay(theory *t, const task_view *own, int64_t least, size_t first);
// Returns whether `pl_delay` would infer anything.
static inline bool pl_would_delay(const theory *t, const task_view *own, int64_t least) {
  if (pl_is_known(t, own->present)) return least > pl_lowest(t, own->start);
  return least > pl_highest(t, own->start) && !pl_is_refuted(t, own->present);
}

// The `excludes` of the disjunctive and the timetable, for a candidate solution only.
bool pl_is_overloaded(const theory *t, const constraint *r, box candidate);

#endif
