// Timetable propagation. A task's *compulsory part* runs from its latest start to its earliest end,
// and the compulsory parts add up to the resource profile.
//
// The capacity is at least the profile's peak. A task starts after any segment that has no room for
// it, and its demand is at most what the others leave during its own part. Reasons are pointwise
// where possible (Schutt, Feydy, Stuckey and Wallace, 2011), and otherwise span the segment.
//
// The profile is kept from run to run. A run updates the parts of the tasks that have changed, and
// looks only at those tasks and at the ones whose windows meet a part that has grown.
#include "constraints/cumulative/cumulative.h"
#include "constraints/cumulative/profile.h"
#include "constraints/scheduling/changes.h"

typedef struct {
  size_t count;
  affine capacity;
  lit condition;
  task_view *tasks;             // forwards, and then backwards
  resource_profile profiles[2]; // likewise
  task_changes changes;
  uint64_t version; // This counts the changes of a part.
  // These three are trailed. If the first is not the version, the search has backtracked over a
  // change.
  uint64_t trailed_version, peak;
  uint64_t longest; // No compulsory part is longer.
} timetable;

static void prepare(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  const size_t count = c->constraint.size / TASK_OPERANDS;
  const size_t each = 2 * sizeof(task_view) + CHANGES_BYTES_PER_TASK;
  timetable *const w = c->state =
      pl_allocate(t->ctx, 1, sizeof *w + 2 * pl_profile_bytes(count) + count * each);
  if (!w) return;
  *w =
      (timetable){.count = count,
                  .capacity = pl_affine_of(pl_operands(t, &c->constraint) + c->constraint.size - 1),
                  .condition = c->constraint.condition,
                  .tasks = (task_view *)(w + 1)};
  char *memory = (char *)(w->tasks + 2 * count);
  for (size_t side = 0; side < 2; side++, memory += pl_profile_bytes(count))
    w->profiles[side] = pl_empty_profile(memory, count);
  w->changes = pl_track_changes(memory, w->tasks, count);
  pl_prepare_tasks(t, index, w->tasks);
  pl_wake_on_rise(t, pl_mirror(w->capacity.of), index, NO_TAG);
}

// A task without a compulsory part leaves the profile as it is. If it also fits on top of the peak,
// nothing follows from its change.
static bool notify(theory *t, uint32_t index, uint32_t changed) {
  timetable *const w = t->propagators.at[index].state;
  const task_view *const j = &w->tasks[changed];
  const bool matters = pl_highest(t, j->start) < pl_lowest(t, j->end) ||
                       (int64_t)w->peak + pl_lowest(t, j->demand) > pl_highest(t, w->capacity);
  if (matters) pl_note_change(&w->changes, changed);
  return matters;
}

// Brings the task's part up to date, and returns whether it was not.
static bool update_part(theory *t, timetable *w, size_t i) {
  const task_view *const j = &w->tasks[i];
  const compulsory_part old = w->profiles->parts[i];
  compulsory_part part = {pl_highest(t, j->start), pl_lowest(t, j->end), pl_lowest(t, j->demand)};
  if (part.from >= part.to || part.demand <= 0 || !pl_is_known(t, j->present))
    part = (compulsory_part){0};
  if (part.from == old.from && part.to == old.to && part.demand == old.demand) return false;
  w->version++;
  const size_t work =
      pl_set_part(&w->profiles[0], i, part) +
      pl_set_part(&w->profiles[1], i, (compulsory_part){-part.to, -part.from, part.demand});
  pl_tick_within(t->ctx, work);
  return true;
}

// This is a time from `from` up to `to`, which is empty if they are the other way round.
typedef struct {
  int64_t from, to;
} period;

// Returns when the load may have risen since the last fixpoint. After backtracking, the parts have
// shrunk, and one that has changed may have grown again to what it was.
static period update_profile(theory *t, timetable *w, bool is_whole) {
  const bool has_backtracked = w->trailed_version != w->version;
  for (size_t i = 0; (is_whole || has_backtracked) && i < w->count && pl_ok(t->ctx); i++)
    if (is_whole || w->profiles->parts[i].demand) update_part(t, w, i);
  pl_tick_within(t->ctx, is_whole || has_backtracked ? w->count / 2 : 0);

  period grown = {INT64_MAX, INT64_MIN};
  int64_t longest = (int64_t)w->longest;
  for (size_t k = 0; k < (is_whole ? w->count : w->changes.changed_count) && pl_ok(t->ctx); k++) {
    const size_t i = is_whole ? k : w->changes.changed[k];
    const bool is_new = update_part(t, w, i) || is_whole || has_backtracked;
    const compulsory_part part = w->profiles->parts[i];
    if (!is_new || !part.demand) continue;
    grown = (period){MIN(grown.from, part.from), MAX(grown.to, part.to)};
    longest = MAX(longest, part.to - part.from);
  }
  pl_set_trailed(t, &w->trailed_version, w->version);
  pl_set_trailed(t, &w->longest, (uint64_t)longest);
  return grown;
}

// A load, from `from` through `last`, of tasks other than `except`.
typedef struct {
  int64_t from, last, load;
  size_t except;
} load_window;

// Starts a reason with the tasks that make up the load, leaving out up to `spare` of their demand.
static size_t cite_load(theory *t, const timetable *w, size_t side, load_window c, int64_t spare) {
  const resource_profile *const profile = &w->profiles[side];
  const task_view *const tasks = w->tasks + side * w->count;
  const size_t first = t->recorded.size;
  pl_cite_literal(t, w->condition);
  size_t k = pl_keys_below(profile->starts, profile->start_count, pl_signed_key(c.from + 1));
  while (k-- && pl_signed_value(profile->starts[k].key) + (int64_t)w->longest > c.last) {
    const size_t i = profile->starts[k].value;
    const compulsory_part p = profile->parts[i];
    pl_tick_within(t->ctx, 1);
    if (p.to <= c.last || i == c.except) continue;
    if (p.demand <= spare) {
      spare -= p.demand;
      continue;
    }
    pl_cite_literal(t, tasks[i].present);
    pl_cite_at_most(t, tasks[i].start, c.from);
    pl_cite_at_least(t, tasks[i].end, c.last + 1);
    pl_cite_at_least(t, tasks[i].demand, p.demand);
  }
  return first;
}

static const segment *highest_in(const theory *t, const timetable *w, period during) {
  const segment *const end = w->profiles->segments + w->profiles->segment_count;
  const segment *highest = pl_segment_at(w->profiles, during.from);
  for (const segment *s = highest; s < end && s->from < during.to && pl_tick_within(t->ctx, 1); s++)
    if (s->load > highest->load) highest = s;
  return highest;
}

static bool raise_capacity(theory *t, timetable *w, const segment *highest) {
  pl_set_trailed(t, &w->peak, MAX(w->peak, (uint64_t)highest->load));
  if (!highest->load || highest->load <= pl_lowest(t, w->capacity)) return true;
  const int64_t needed = MIN(highest->load, pl_highest(t, w->capacity) + 1);
  const int64_t middle = highest->from + (highest[1].from - highest->from - 1) / 2;
  const size_t first = cite_load(t, w, 0, (load_window){middle, middle, highest->load, SIZE_MAX},
                                 highest->load - needed);
  return pl_raise_affine(t, w->capacity, needed, pl_record(t, first));
}

// The scan stops at the task's own compulsory part, which is known to fit.
static bool push_start(theory *t, const timetable *w, size_t side, size_t i) {
  const resource_profile *const profile = &w->profiles[side];
  const task_view *const j = &w->tasks[side * w->count + i];
  const int64_t capacity = pl_highest(t, w->capacity), demand = pl_lowest(t, j->demand);
  const int64_t limit = profile->parts[i].demand ? profile->parts[i].from : INT64_MAX;
  if ((int64_t)w->peak + demand <= capacity || pl_lowest(t, j->start) >= limit) return true;

  const segment *const end = profile->segments + profile->segment_count - 1;
  for (const segment *s =
           MAX(pl_segment_at(profile, pl_lowest(t, j->start)), profile->segments + 1);
       s < end && s->from < MIN(limit, pl_lowest(t, j->end)) && pl_tick_within(t->ctx, 1); s++) {
    if (s->load + demand <= capacity || !pl_would_delay(t, j, s[1].from)) continue;
    const int64_t last = MIN(s[1].from - 1, MAX(s->from, pl_highest(t, j->start)));
    const load_window c = {MIN(last, pl_lowest(t, j->end) - 1), last, s->load, i};
    const size_t first = cite_load(t, w, side, c, s->load + demand - capacity - 1);
    pl_cite_at_most(t, w->capacity, capacity);
    pl_cite_at_least(t, j->demand, demand);
    pl_cite_at_least(t, j->end, c.from + 1);
    if (!pl_delay(t, j, last + 1, first)) return false;
  }
  return true;
}

static bool cap_demand(theory *t, const timetable *w, size_t i) {
  const task_view *const j = &w->tasks[i];
  const compulsory_part own = w->profiles->parts[i];
  const int64_t capacity = pl_highest(t, w->capacity), most = pl_highest(t, j->demand);
  if (!own.demand || most == own.demand || (int64_t)w->peak - own.demand + most <= capacity)
    return true;

  const segment *const highest = highest_in(t, w, (period){own.from, own.to});
  const load_window c = {highest->from, highest->from, highest->load - own.demand, i};
  if (c.load + most <= capacity) return true;

  const size_t first = cite_load(t, w, 0, c, 0);
  pl_cite_at_most(t, w->capacity, capacity);
  pl_cite_literal(t, j->present);
  pl_cite_at_most(t, j->start, c.from);
  pl_cite_at_least(t, j->end, c.from + 1);
  return pl_raise_affine(t, pl_negated_affine(t, j->demand), c.load - capacity,
                         pl_record(t, first));
}

static bool filter_task(theory *t, const timetable *w, size_t i) {
  return !pl_tick_within(t->ctx, 1) ||
         (cap_demand(t, w, i) && push_start(t, w, 0, i) && push_start(t, w, 1, i));
}

static bool filter(theory *t, timetable *w, bool is_whole) {
  const period grown = update_profile(t, w, is_whole);
  if (!pl_ok(t->ctx)) return true;
  const bool has_grown = grown.from < grown.to;
  if (has_grown && !raise_capacity(t, w, highest_in(t, w, grown))) return false;
  if (!w->peak) return true;

  const task_changes *const c = &w->changes;
  for (size_t k = 0; k < c->changed_count; k++)
    if (!filter_task(t, w, c->changed[k])) return false;
  const task_run met = is_whole    ? (task_run){0, w->count}
                       : has_grown ? pl_tasks_meeting(c, grown.from, grown.to)
                                   : (task_run){0};
  for (size_t k = met.first; k < met.end; k++)
    if (!c->is_changed[c->by_start[k].value] && !filter_task(t, w, c->by_start[k].value))
      return false;
  return true;
}

static bool propagate(theory *t, uint32_t index) {
  timetable *const w = t->propagators.at[index].state;
  if (!pl_is_known(t, w->condition)) return true;
  const bool is_consistent =
      filter(t, w, pl_must_run_whole(t, &w->changes, 1 + pl_most(t, w->capacity.of)));
  pl_forget_changes(&w->changes);
  return is_consistent;
}

const propagator_kind pl_timetable = {PRIORITY_MEDIUM, prepare, propagate, notify,
                                      .excludes = pl_is_overloaded};
