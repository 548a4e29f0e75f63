#include "local/schedule/sequence.h"

#include "local/schedule/profile.h"

#include <string.h>

// Returns how many tasks start at the time or before it. Mostly that is all of them.
static uint32_t tasks_begun(const task_sequence *q, int64_t time) {
  uint32_t low = 0, high = q->size;
  if (!high || q->tasks[high - 1].start <= time) return high;
  while (low < high) {
    const uint32_t middle = low + (high - low) / 2;
    if (q->tasks[middle].start <= time)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static inline int64_t ready_after(const task_sequence *q, const sequenced_task *a, uint32_t kind) {
  return a->end + (q->is_backward ? pl_entry(&q->setups, kind, a->kind)
                                  : pl_entry(&q->setups, a->kind, kind));
}

static int64_t scan(const task_sequence *q, uint32_t first, sequenced_task wanted,
                    uint32_t *blocker, uint64_t *steps) {
  for (uint32_t i = first;; i++) {
    const int64_t start =
        i ? MAX(wanted.start, ready_after(q, &q->tasks[i - 1], wanted.kind)) : wanted.start;
    const sequenced_task placed = {start, start + wanted.end - wanted.start, wanted.kind};
    if (i < q->size && ready_after(q, &placed, q->tasks[i].kind) > q->tasks[i].start) continue;
    if (i) *blocker = q->tasks[i - 1].activity;
    *steps += 3 + i - first;
    return start;
  }
}

int64_t pl_earliest_gap(const task_sequence *q, sequenced_task wanted, int64_t latest,
                        uint32_t *blocker, uint64_t *steps) {
  const uint32_t first = tasks_begun(q, wanted.start);
  if (first + STEPS_LOOKED_BACK < q->size) {
    const int64_t start = scan(q, q->size - STEPS_LOOKED_BACK, wanted, blocker, steps);
    if (start <= latest) return start;
  }
  return scan(q, first, wanted, blocker, steps);
}

static double shortfall(const task_sequence *q, const sequenced_task *a, const sequenced_task *b) {
  return (double)MAX(ready_after(q, a, b->kind) - b->start, 0);
}

double pl_add_to_sequence(task_sequence *q, sequenced_task added, uint64_t *steps) {
  const uint32_t place = tasks_begun(q, added.start), later = q->size++ - place;
  sequenced_task *const own = q->tasks + place;
  if (later) memmove(own + 1, own, later * sizeof *own);
  *own = added;
  *steps += 3 + later / 8;
  return (place ? shortfall(q, own - 1, own) : 0) + (later ? shortfall(q, own, own + 1) : 0) -
         (place && later ? shortfall(q, own - 1, own + 1) : 0);
}
