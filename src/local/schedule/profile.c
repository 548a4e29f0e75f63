#include "local/schedule/profile.h"

#include "base/context.h"

#include <string.h>

enum {
  // Most tasks are placed within this many steps of the last one, and need no bisection.
  NEARBY_STEPS = 6,

};

void pl_clear_profile(load_profile *p, int64_t capacity) {
  p->steps[0] = (load_step){INT64_MIN};
  p->size = 1;
  p->finger = 0;
  p->capacity = capacity;
}

static inline uint32_t step_at(const load_profile *p, int64_t time) {
  const load_step *const steps = p->steps;
  uint32_t i = MIN(p->finger, p->size - 1);
  for (unsigned tries = 0; tries < NEARBY_STEPS; tries++) {
    if (steps[i].from > time)
      i--;
    else if (i + 1 < p->size && steps[i + 1].from <= time)
      i++;
    else
      return i;
  }
  i = 0;
  for (uint32_t left = p->size; left > 1; left -= left / 2)
    i += steps[i + left / 2].from <= time ? left / 2 : 0;
  return i;
}

static int64_t scan(const load_profile *p, uint32_t first, resource_use use, uint32_t *blocker,
                    uint64_t *steps) {
  const int64_t room = p->capacity - use.demand;
  uint32_t i = first;
  for (; i + 1 < p->size && p->steps[i].from < use.start + use.duration; i++) {
    if (p->steps[i].load <= room) continue;
    use.start = p->steps[i + 1].from;
    *blocker = p->steps[i + 1].freed_by;
  }
  *steps += 2 + (i - first) / 2;
  return use.start;
}

int64_t pl_earliest_fit(const load_profile *p, resource_use use, int64_t latest, uint32_t *blocker,
                        uint64_t *steps) {
  if (use.demand > p->capacity) return use.start;
  const uint32_t first = step_at(p, use.start);
  if (first + STEPS_LOOKED_BACK < MIN(p->finger, p->size)) {
    const uint32_t recent = MIN(p->finger, p->size) - STEPS_LOOKED_BACK;
    const resource_use later = {p->steps[recent].from, use.duration, use.demand};
    const int64_t start = scan(p, recent, later, blocker, steps);
    if (start <= latest) return start;
  }
  return scan(p, first, use, blocker, steps);
}

// Makes a step begin at the time, which is within step `i`, and returns that step.
static inline uint32_t split(load_profile *p, uint32_t i, int64_t time, uint64_t *steps) {
  if (p->steps[i].from == time) return i;
  const uint32_t later = p->size++ - i - 1;
  if (later) memmove(p->steps + i + 2, p->steps + i + 1, later * sizeof *p->steps);
  p->steps[i + 1] = (load_step){time, p->steps[i].load};
  *steps += later / 8;
  return i + 1;
}

static inline void merge(load_profile *p, uint32_t i) {
  if (p->steps[i].load != p->steps[i - 1].load) return;
  const uint32_t later = --p->size - i;
  if (later) memmove(p->steps + i, p->steps + i + 1, later * sizeof *p->steps);
}

double pl_add_load(load_profile *p, resource_use use, uint32_t activity, uint64_t *steps) {
  const int64_t end = use.start + use.duration;
  const uint32_t first = split(p, step_at(p, use.start), use.start, steps);
  uint32_t last = first;
  while (last + 1 < p->size && p->steps[last + 1].from <= end) last++;
  last = split(p, last, end, steps);

  double overload = 0;
  for (load_step *step = p->steps + first; step < p->steps + last; step++) {
    step->load += use.demand;
    if (step->load > p->capacity)
      overload +=
          (double)MIN(step->load - p->capacity, use.demand) * (double)(step[1].from - step->from);
  }
  p->steps[last].freed_by = activity;
  merge(p, last);
  merge(p, first);
  p->finger = first;
  *steps += 3 + (last - first) / 2;
  return overload;
}
