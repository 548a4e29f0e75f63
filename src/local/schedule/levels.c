#include "local/schedule/levels.h"

#include "base/context.h"

#include <string.h>

void pl_clear_levels(level_profile *p, int64_t least, int64_t most) {
  p->steps[0] = (level_step){INT64_MIN};
  p->size = 1;
  p->least = least;
  p->most = most;
}

int64_t pl_earliest_change(const level_profile *p, int64_t time, int64_t change, uint32_t *blocker,
                           uint64_t *steps) {
  for (uint32_t i = p->size; i--; ++*steps) {
    const int64_t level = p->steps[i].level + change;
    if (change < 0 ? level < p->least : level > p->most) {
      if (i + 1 == p->size) return time;
      *blocker = p->steps[i + 1].activity;
      return p->steps[i + 1].from;
    }
    if (p->steps[i].from <= time) break;
  }
  return time;
}

void pl_add_change(level_profile *p, int64_t time, int64_t change, uint32_t activity,
                   uint64_t *steps) {
  uint32_t i = p->size - 1;
  for (; p->steps[i].from > time; i--) p->steps[i].level += change;
  *steps += 3 + (p->size - i) / 2;
  if (p->steps[i].from < time) {
    memmove(p->steps + i + 1, p->steps + i, (p->size++ - i) * sizeof *p->steps);
    i++;
  }
  p->steps[i] = (level_step){time, p->steps[i].level + change, activity};
}

double pl_level_violation(const level_profile *p, uint64_t *steps) {
  double total = 0;
  for (const level_step *s = p->steps + 1; s < p->steps + p->size; s++)
    total += (double)(MAX(p->least - s->level, 0) + MAX(s->level - p->most, 0));
  *steps += p->size / 2;
  return total;
}
