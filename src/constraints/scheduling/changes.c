#include "constraints/scheduling/changes.h"

#include "base/tuning.h"

task_changes pl_track_changes(void *memory, const task_view *tasks, size_t count) {
  task_changes c = {tasks, count, memory};
  c.reach = (int64_t *)(c.by_start + count);
  c.changed = (uint32_t *)(c.reach + count);
  c.is_changed = (uint8_t *)(c.changed + count);
  for (size_t i = 0; i < count; i++) {
    c.by_start[i].value = i;
    c.reach[i] = INT64_MAX;
  }
  return c;
}

static void file_by_window(theory *t, task_changes *c) {
  for (keyed *k = c->by_start; k < c->by_start + c->count; k++)
    k->key = pl_signed_key(pl_lowest(t, c->tasks[k->value].start));
  pl_sort_within(t->ctx, c->by_start, c->count);
  int64_t latest = INT64_MIN;
  for (size_t i = 0; i < c->count; i++)
    c->reach[i] = latest = MAX(latest, pl_highest(t, c->tasks[c->by_start[i].value].end));
  pl_tick_within(t->ctx, c->count);
}

// Until the tasks are filed, each has the widest window.
bool pl_must_run_whole(theory *t, task_changes *c, uint64_t signature) {
  assert(signature);
  const bool is_whole = c->signature != signature || !c->changed_count;
  pl_set_trailed(t, &c->signature, signature);
  // Filing takes a pass over the tasks, so it waits for a run that makes one anyway.
  const bool has_many_changes = 4 * c->changed_count > c->count;
  if (!t->levels.size && (is_whole || has_many_changes) &&
      c->count > pl_tuning(t->ctx)->propagation.few_tasks)
    file_by_window(t, c);
  return is_whole;
}

task_run pl_tasks_meeting(const task_changes *c, int64_t from, int64_t to) {
  task_run run = {0, pl_keys_below(c->by_start, c->count, pl_signed_key(to))};
  for (size_t high = run.end; run.first < high;) {
    const size_t middle = run.first + (high - run.first) / 2;
    if (c->reach[middle] <= from)
      run.first = middle + 1;
    else
      high = middle;
  }
  return run;
}

task_run pl_take_affected(theory *t, task_changes *c, uint64_t signature) {
  task_run run = {0, c->count};
  if (!pl_must_run_whole(t, c, signature) && c->count > pl_tuning(t->ctx)->propagation.few_tasks) {
    int64_t from = INT64_MAX, to = INT64_MIN;
    for (size_t i = 0; i < c->changed_count; i++) {
      from = MIN(from, pl_lowest(t, c->tasks[c->changed[i]].start));
      to = MAX(to, pl_highest(t, c->tasks[c->changed[i]].end));
    }
    run = pl_tasks_meeting(c, from, to);
    if (run.first < run.end)
      run = pl_tasks_meeting(c, pl_signed_value(c->by_start[run.first].key), c->reach[run.end - 1]);
  }
  pl_forget_changes(c);
  return run;
}
