// Timetable propagation. A task's *compulsory part* runs from its latest start to its earliest end,
// and the compulsory parts add up to the resource profile.
//
// The capacity is at least the profile's peak. A task starts after any segment that has no room for
// it, and its demand is at most what the others leave during its own part. Reasons are pointwise
// where possible (Schutt, Feydy, Stuckey and Wallace, 2011), and otherwise span the segment.
#include "constraints/cumulative/cumulative.h"
#include "constraints/scheduling/bounds.h"

// A segment of the profile lasts until the next one starts.
typedef struct {
  int64_t from, load;
} segment;

// A task has no compulsory part if `demand` is 0.
typedef struct {
  int64_t from, to, demand;
} compulsory_part;

typedef struct {
  size_t count, segments; // The last segment has no load and no end.
  affine capacity;
  lit condition;
  int64_t peak, longest; // `longest` is the length of the longest compulsory part.
  uint64_t trailed_peak; // The peak at the last run that has not been backtracked over.
  size_t event_count;
  task_view *tasks; // forwards, and then backwards
  compulsory_part *parts;
  keyed *events; // the ends of the parts, by time: twice the task, plus one where its part starts
  segment *profile;
} timetable;

static void prepare(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  const size_t count = c->constraint.size / TASK_OPERANDS;
  const size_t each =
      2 * (sizeof(task_view) + sizeof(keyed) + sizeof(segment)) + sizeof(compulsory_part);
  timetable *const w = c->state = pl_allocate(t->ctx, 1, sizeof *w + count * each);
  if (!w) return;
  *w =
      (timetable){.count = count,
                  .capacity = pl_affine_of(pl_operands(t, &c->constraint) + c->constraint.size - 1),
                  .condition = c->constraint.condition,
                  .tasks = (task_view *)(w + 1)};
  w->parts = (compulsory_part *)(w->tasks + 2 * count);
  w->events = (keyed *)(w->parts + count);
  w->profile = (segment *)(w->events + 2 * count);
  pl_prepare_tasks(t, index, w->tasks);
  pl_wake_on_rise(t, pl_mirror(w->capacity.of), index, NO_TAG);
}

// A task without a compulsory part leaves the profile as it is. If it also fits on top of the peak,
// nothing follows from its change.
static bool notify(theory *t, uint32_t index, uint32_t changed) {
  const timetable *const w = t->propagators.at[index].state;
  const task_view *const j = &w->tasks[changed];
  return pl_highest(t, j->start) < pl_lowest(t, j->end) ||
         (int64_t)w->trailed_peak + pl_lowest(t, j->demand) > pl_highest(t, w->capacity);
}

// Returns the segment that has the peak.
static size_t build_profile(theory *t, timetable *w) {
  size_t events = 0, highest = 0;
  w->longest = 0;
  for (size_t i = 0; i < w->count; i++) {
    const task_view *const j = &w->tasks[i];
    compulsory_part *const p = &w->parts[i];
    *p = (compulsory_part){pl_highest(t, j->start), pl_lowest(t, j->end), pl_lowest(t, j->demand)};
    if (p->from >= p->to || p->demand < 0 || !pl_is_known(t, j->present)) p->demand = 0;
    if (!p->demand) continue;
    w->events[events++] = (keyed){pl_signed_key(p->from), 2 * i + 1};
    w->events[events++] = (keyed){pl_signed_key(p->to), 2 * i};
    w->longest = MAX(w->longest, p->to - p->from);
  }
  pl_sort_within(t->ctx, w->events, events);

  int64_t load = 0;
  w->event_count = events;
  w->segments = 0;
  w->peak = 0;
  for (size_t i = 0; i < events; i++) {
    load += (w->events[i].value % 2 ? 1 : -1) * w->parts[w->events[i].value / 2].demand;
    if (i + 1 < events && w->events[i + 1].key == w->events[i].key) continue;
    if (load > w->peak) highest = w->segments;
    w->peak = MAX(w->peak, load);
    w->profile[w->segments++] = (segment){pl_signed_value(w->events[i].key), load};
  }
  pl_tick_within(t->ctx, w->count + events);
  return highest;
}

static keyed mirrored(keyed event) {
  return (keyed){pl_signed_key(-pl_signed_value(event.key)), event.value ^ 1U};
}

static void turn_backwards(timetable *w) {
  for (size_t i = 0; i < w->count; i++)
    w->parts[i] = (compulsory_part){-w->parts[i].to, -w->parts[i].from, w->parts[i].demand};
  for (size_t i = 0; 2 * i < w->event_count; i++) {
    const keyed first = w->events[i];
    w->events[i] = mirrored(w->events[w->event_count - 1 - i]);
    w->events[w->event_count - 1 - i] = mirrored(first);
  }
  for (size_t i = w->segments; i--;)
    w->profile[i] = (segment){-w->profile[i].from, i ? w->profile[i - 1].load : 0};
  for (size_t i = 0; 2 * i + 1 < w->segments; i++) {
    const segment first = w->profile[i];
    w->profile[i] = w->profile[w->segments - 1 - i];
    w->profile[w->segments - 1 - i] = first;
  }
}

// A load, from `from` through `last`, of tasks other than `except`.
typedef struct {
  int64_t from, last, load;
  size_t except;
} load_window;

// Starts a reason with the tasks that make up the load, leaving out up to `spare` of their demand.
static size_t cite_load(theory *t, const timetable *w, const task_view *tasks, load_window c,
                        int64_t spare) {
  const size_t first = t->recorded.size;
  pl_cite_literal(t, w->condition);
  size_t k = pl_keys_below(w->events, w->event_count, pl_signed_key(c.from + 1));
  while (k-- && pl_signed_value(w->events[k].key) + w->longest > c.last) {
    const size_t i = w->events[k].value / 2;
    const compulsory_part p = w->parts[i];
    pl_tick_within(t->ctx, 1);
    if (w->events[k].value % 2 == 0 || p.from > c.from || p.to <= c.last || i == c.except) continue;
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

static bool raise_capacity(theory *t, const timetable *w, const segment *highest) {
  if (!w->peak || w->peak <= pl_lowest(t, w->capacity)) return true;
  const int64_t needed = MIN(w->peak, pl_highest(t, w->capacity) + 1);
  const int64_t middle = highest->from + (highest[1].from - highest->from - 1) / 2;
  const size_t first =
      cite_load(t, w, w->tasks, (load_window){middle, middle, w->peak, SIZE_MAX}, w->peak - needed);
  return pl_raise_affine(t, w->capacity, needed, pl_record(t, first));
}

// Returns the first segment that ends after the time.
static const segment *segment_at(const timetable *w, int64_t time) {
  size_t low = 0;
  for (size_t left = w->segments; left > 1; left -= left / 2)
    low += w->profile[low + left / 2].from <= time ? left / 2 : 0;
  return w->profile + low;
}

// The scan stops at the task's own compulsory part, which is known to fit.
static bool push_start(theory *t, const timetable *w, const task_view *tasks, size_t i) {
  const task_view *const j = &tasks[i];
  const int64_t capacity = pl_highest(t, w->capacity), demand = pl_lowest(t, j->demand);
  const int64_t limit = w->parts[i].demand ? w->parts[i].from : INT64_MAX;
  if (w->peak + demand <= capacity || pl_lowest(t, j->start) >= limit) return true;

  const segment *const end = w->profile + w->segments - 1;
  for (const segment *s = segment_at(w, pl_lowest(t, j->start));
       s < end && s->from < MIN(limit, pl_lowest(t, j->end)) && pl_tick_within(t->ctx, 1); s++) {
    if (s->load + demand <= capacity || !pl_would_delay(t, j, s[1].from)) continue;
    const int64_t last = MIN(s[1].from - 1, MAX(s->from, pl_highest(t, j->start)));
    const load_window c = {MIN(last, pl_lowest(t, j->end) - 1), last, s->load, i};
    const size_t first = cite_load(t, w, tasks, c, s->load + demand - capacity - 1);
    pl_cite_at_most(t, w->capacity, capacity);
    pl_cite_at_least(t, j->demand, demand);
    pl_cite_at_least(t, j->end, c.from + 1);
    if (!pl_delay(t, j, last + 1, first)) return false;
  }
  return true;
}

static bool cap_demand(theory *t, const timetable *w, size_t i) {
  const task_view *const j = &w->tasks[i];
  const compulsory_part own = w->parts[i];
  const int64_t capacity = pl_highest(t, w->capacity), most = pl_highest(t, j->demand);
  if (!own.demand || w->peak - own.demand + most <= capacity) return true;

  const segment *highest = segment_at(w, own.from);
  for (const segment *s = highest; s->from < own.to && pl_tick_within(t->ctx, 1); s++)
    if (s->load > highest->load) highest = s;
  const load_window c = {highest->from, highest->from, highest->load - own.demand, i};
  if (c.load + most <= capacity) return true;

  const size_t first = cite_load(t, w, w->tasks, c, 0);
  pl_cite_at_most(t, w->capacity, capacity);
  pl_cite_literal(t, j->present);
  pl_cite_at_most(t, j->start, c.from);
  pl_cite_at_least(t, j->end, c.from + 1);
  return pl_raise_affine(t, pl_negated_affine(t, j->demand), c.load - capacity,
                         pl_record(t, first));
}

static bool propagate(theory *t, uint32_t index) {
  timetable *const w = t->propagators.at[index].state;
  if (!pl_is_known(t, w->condition)) return true;
  const size_t highest = build_profile(t, w);
  pl_set_trailed(t, &w->trailed_peak, (uint64_t)w->peak);
  if (!w->peak || !pl_ok(t->ctx)) return true;
  if (!raise_capacity(t, w, w->profile + highest)) return false;

  for (size_t i = 0; i < w->count && pl_ok(t->ctx); i++)
    if (!cap_demand(t, w, i) || !push_start(t, w, w->tasks, i)) return false;
  turn_backwards(w);
  for (size_t i = 0; i < w->count && pl_ok(t->ctx); i++)
    if (!push_start(t, w, w->tasks + w->count, i)) return false;
  pl_tick_within(t->ctx, w->count);
  return true;
}

const propagator_kind pl_timetable = {PRIORITY_MEDIUM, prepare, propagate, notify,
                                      .excludes = pl_is_overloaded};
