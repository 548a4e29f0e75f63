// With a reservoir, a list gives a feasible schedule only if the level is in range after each of
// its prefixes. So an activity that finds too little or too much in a reservoir is deferred until
// others have changed that, and its successors are deferred with it.
#include "local/schedule/list.h"

typedef struct {
  schedule *schedule;
  invariant_graph *graph;
  uint32_t placed,
      deferred; // The deferred ones are in the schedule's `keys`, and `reach` marks them.
  uint32_t first_moved;
} ordering;

// Adds `sign` times the activity's changes to the planned levels. Returns whether it has any.
static bool add_changes(const ordering *o, uint32_t a, int sign) {
  const schedule *const s = o->schedule;
  bool has_any = false;
  for (const scheduled_task *t = s->tasks + s->activities[a].first_task;
       t < s->tasks + s->activities[a + 1].first_task; t++, o->graph->steps++) {
    schedule_resource *const r = &s->resources[t->resource];
    if (r->kind != RESOURCE_RESERVOIR || !pl_expression_value(o->graph, t->present)) continue;
    r->levels.planned += sign * pl_expression_value(o->graph, t->detail);
    has_any = true;
  }
  return has_any;
}

// A level that is out of range is no fault of an activity that brings it nearer.
static bool keeps_levels(const ordering *o, uint32_t a) {
  const schedule *const s = o->schedule;
  for (const scheduled_task *t = s->tasks + s->activities[a].first_task;
       t < s->tasks + s->activities[a + 1].first_task; t++) {
    const schedule_resource *const r = &s->resources[t->resource];
    if (r->kind != RESOURCE_RESERVOIR || !pl_expression_value(o->graph, t->present)) continue;
    const int64_t change = pl_expression_value(o->graph, t->detail);
    if (change < 0 ? r->levels.planned < pl_expression_value(o->graph, r->least)
                   : change > 0 && r->levels.planned > pl_expression_value(o->graph, r->capacity))
      return false;
  }
  return true;
}

static void place(ordering *o, uint32_t a) {
  schedule *const s = o->schedule;
  if (s->position[a] != o->placed) o->first_moved = MIN(o->first_moved, o->placed);
  s->reach[a] = false;
  s->list[o->placed] = a;
  s->position[a] = o->placed++;
}

// Returns whether the activity has been placed. If it has changed a level, `*has_changed` is set.
static bool try_to_place(ordering *o, uint32_t a, bool *has_changed) {
  const schedule *const s = o->schedule;
  for (uint32_t i = s->activities[a].first_in; o->deferred && i < s->activities[a + 1].first_in;
       i++)
    if (s->reach[s->arcs_in[i].other]) return false;
  const bool has_events = add_changes(o, a, 1);
  if (has_events && !keeps_levels(o, a)) {
    add_changes(o, a, -1);
    return false;
  }
  place(o, a);
  *has_changed |= has_events;
  return true;
}

// Returns whether a level has changed, so that another pass may place more.
static bool try_deferred(ordering *o) {
  keyed *const waiting = o->schedule->keys;
  bool has_changed = false;
  uint32_t kept = 0;
  for (uint32_t i = 0; i < o->deferred; i++)
    if (!try_to_place(o, (uint32_t)waiting[i].value, &has_changed)) waiting[kept++] = waiting[i];
  o->deferred = kept;
  return has_changed && kept;
}

void pl_defer_by_levels(schedule *s, invariant_graph *g) {
  ordering o = {s, g, .first_moved = s->count};
  for (uint32_t r = 0; r < s->resource_count; r++) s->resources[r].levels.planned = 0;
  for (uint32_t a = 0; a <= s->count; a++) s->reach[a] = false;
  add_changes(&o, 0, 1);

  for (uint32_t i = 0; i < s->count; i++) {
    const uint32_t a = s->list[i];
    bool has_changed = false;
    if (!try_to_place(&o, a, &has_changed)) {
      s->reach[a] = true;
      s->keys[o.deferred++].value = a;
    }
    while (has_changed && o.deferred && pl_report_steps(g)) has_changed = try_deferred(&o);
  }
  for (uint32_t i = 0; i < o.deferred; i++) place(&o, (uint32_t)s->keys[i].value);
  s->is_reordered |= o.first_moved < s->count;
  s->first_changed = MIN(s->first_changed, o.first_moved);
}
