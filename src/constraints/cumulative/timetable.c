// Tasks that share a capacity, by time tables. A task surely runs from its latest start to its
// earliest end, and those parts add up to a profile.
//
// It wakes when a task changes or the capacity falls. The capacity is at least the profile's peak;
// a task starts after any stretch that has no room for it; and its demand is what its own part
// leaves. A reason names the tasks that run at one point, where that will do (Schutt, Feydy,
// Stuckey and Wallace, 2011), and otherwise throughout the stretch.
#include "constraints/cumulative/cumulative.h"
#include "constraints/scheduling/bounds.h"

// From `from` to the next one's.
typedef struct {
  int64_t from, load;
} stretch;

// What a task adds to the profile; nothing if `demand` is 0.
typedef struct {
  int64_t from, to, demand;
} sure_part;

typedef struct {
  size_t count, stretches; // the last stretch has no load and no end
  amount capacity;
  lit condition;
  int64_t peak, longest; // the second is of the parts
  uint64_t trailed_peak; // The peak at the last run that has not been backtracked over.
  size_t step_count;
  job *jobs; // forwards, and then backwards
  sure_part *parts;
  keyed *steps; // the ends of the parts, by time: twice the task, plus one where its part starts
  stretch *profile;
} table;

static void prepare(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  const size_t count = c->constraint.size / TASK_OPERANDS;
  const size_t each = 2 * (sizeof(job) + sizeof(keyed) + sizeof(stretch)) + sizeof(sure_part);
  table *const w = c->state = pl_allocate(t->ctx, 1, sizeof *w + count * each);
  if (!w) return;
  *w = (table){.count = count,
               .capacity = pl_amount_of(pl_operands(t, &c->constraint) + c->constraint.size - 1),
               .condition = c->constraint.condition,
               .jobs = (job *)(w + 1)};
  w->parts = (sure_part *)(w->jobs + 2 * count);
  w->steps = (keyed *)(w->parts + count);
  w->profile = (stretch *)(w->steps + 2 * count);
  pl_prepare_jobs(t, index, w->jobs);
  pl_wake_on_rise(t, pl_mirror(w->capacity.of), index, NO_TAG);
}

// A task without a compulsory part leaves the profile as it is. If it also fits on top of the peak,
// nothing follows from its change.
static bool notify(theory *t, uint32_t index, uint32_t changed) {
  const table *const w = t->propagators.at[index].state;
  const job *const j = &w->jobs[changed];
  return pl_highest(t, j->start) < pl_lowest(t, j->end) ||
         (int64_t)w->trailed_peak + pl_lowest(t, j->demand) > pl_highest(t, w->capacity);
}

// Gives the stretch that has the peak.
static size_t build_profile(theory *t, table *w) {
  size_t steps = 0, highest = 0;
  w->longest = 0;
  for (size_t i = 0; i < w->count; i++) {
    const job *const j = &w->jobs[i];
    sure_part *const p = &w->parts[i];
    *p = (sure_part){pl_highest(t, j->start), pl_lowest(t, j->end), pl_lowest(t, j->demand)};
    if (p->from >= p->to || p->demand < 0 || !pl_is_known(t, j->present)) p->demand = 0;
    if (!p->demand) continue;
    w->steps[steps++] = (keyed){pl_signed_key(p->from), 2 * i + 1};
    w->steps[steps++] = (keyed){pl_signed_key(p->to), 2 * i};
    w->longest = MAX(w->longest, p->to - p->from);
  }
  pl_sort_within(t->ctx, w->steps, steps);

  int64_t load = 0;
  w->step_count = steps;
  w->stretches = 0;
  w->peak = 0;
  for (size_t i = 0; i < steps; i++) {
    load += (w->steps[i].value % 2 ? 1 : -1) * w->parts[w->steps[i].value / 2].demand;
    if (i + 1 < steps && w->steps[i + 1].key == w->steps[i].key) continue;
    if (load > w->peak) highest = w->stretches;
    w->peak = MAX(w->peak, load);
    w->profile[w->stretches++] = (stretch){pl_signed_value(w->steps[i].key), load};
  }
  pl_tick_within(t->ctx, w->count + steps);
  return highest;
}

static keyed mirrored(keyed step) {
  return (keyed){pl_signed_key(-pl_signed_value(step.key)), step.value ^ 1U};
}

static void turn_backwards(table *w) {
  for (size_t i = 0; i < w->count; i++)
    w->parts[i] = (sure_part){-w->parts[i].to, -w->parts[i].from, w->parts[i].demand};
  for (size_t i = 0; 2 * i < w->step_count; i++) {
    const keyed first = w->steps[i];
    w->steps[i] = mirrored(w->steps[w->step_count - 1 - i]);
    w->steps[w->step_count - 1 - i] = mirrored(first);
  }
  for (size_t i = w->stretches; i--;)
    w->profile[i] = (stretch){-w->profile[i].from, i ? w->profile[i - 1].load : 0};
  for (size_t i = 0; 2 * i + 1 < w->stretches; i++) {
    const stretch first = w->profile[i];
    w->profile[i] = w->profile[w->stretches - 1 - i];
    w->profile[w->stretches - 1 - i] = first;
  }
}

// A load, from `from` through `last`, of tasks other than `except`.
typedef struct {
  int64_t from, last, load;
  size_t except;
} crowding;

// Opens a reason. `spare` is how much more those tasks demand than it needs.
static size_t cite_crowd(theory *t, const table *w, const job *jobs, crowding c, int64_t spare) {
  const size_t first = t->recorded.size;
  pl_cite_literal(t, w->condition);
  size_t k = pl_keys_below(w->steps, w->step_count, pl_signed_key(c.from + 1));
  while (k-- && pl_signed_value(w->steps[k].key) + w->longest > c.last) {
    const size_t i = w->steps[k].value / 2;
    const sure_part p = w->parts[i];
    pl_tick_within(t->ctx, 1);
    if (w->steps[k].value % 2 == 0 || p.from > c.from || p.to <= c.last || i == c.except) continue;
    if (p.demand <= spare) {
      spare -= p.demand;
      continue;
    }
    pl_cite_literal(t, jobs[i].present);
    pl_cite_at_most(t, jobs[i].start, c.from);
    pl_cite_at_least(t, jobs[i].end, c.last + 1);
    pl_cite_at_least(t, jobs[i].demand, p.demand);
  }
  return first;
}

static bool raise_capacity(theory *t, const table *w, const stretch *highest) {
  if (!w->peak || w->peak <= pl_lowest(t, w->capacity)) return true;
  const int64_t needed = MIN(w->peak, pl_highest(t, w->capacity) + 1);
  const int64_t middle = highest->from + (highest[1].from - highest->from - 1) / 2;
  const size_t first =
      cite_crowd(t, w, w->jobs, (crowding){middle, middle, w->peak, SIZE_MAX}, w->peak - needed);
  return pl_raise_amount(t, w->capacity, needed, pl_record(t, first));
}

// The first that ends after the time.
static const stretch *stretch_at(const table *w, int64_t time) {
  size_t low = 0;
  for (size_t left = w->stretches; left > 1; left -= left / 2)
    low += w->profile[low + left / 2].from <= time ? left / 2 : 0;
  return w->profile + low;
}

// Its own part is where it has been found to fit.
static bool push_start(theory *t, const table *w, const job *jobs, size_t i) {
  const job *const j = &jobs[i];
  const int64_t capacity = pl_highest(t, w->capacity), demand = pl_lowest(t, j->demand);
  const int64_t limit = w->parts[i].demand ? w->parts[i].from : INT64_MAX;
  if (w->peak + demand <= capacity || pl_lowest(t, j->start) >= limit) return true;

  const stretch *const end = w->profile + w->stretches - 1;
  for (const stretch *s = stretch_at(w, pl_lowest(t, j->start));
       s < end && s->from < MIN(limit, pl_lowest(t, j->end)) && pl_tick_within(t->ctx, 1); s++) {
    if (s->load + demand <= capacity || !pl_would_delay(t, j, s[1].from)) continue;
    const int64_t last = MIN(s[1].from - 1, MAX(s->from, pl_highest(t, j->start)));
    const crowding c = {MIN(last, pl_lowest(t, j->end) - 1), last, s->load, i};
    const size_t first = cite_crowd(t, w, jobs, c, s->load + demand - capacity - 1);
    pl_cite_at_most(t, w->capacity, capacity);
    pl_cite_at_least(t, j->demand, demand);
    pl_cite_at_least(t, j->end, c.from + 1);
    if (!pl_delay(t, j, last + 1, first)) return false;
  }
  return true;
}

static bool cap_demand(theory *t, const table *w, size_t i) {
  const job *const j = &w->jobs[i];
  const sure_part own = w->parts[i];
  const int64_t capacity = pl_highest(t, w->capacity), most = pl_highest(t, j->demand);
  if (!own.demand || w->peak - own.demand + most <= capacity) return true;

  const stretch *highest = stretch_at(w, own.from);
  for (const stretch *s = highest; s->from < own.to && pl_tick_within(t->ctx, 1); s++)
    if (s->load > highest->load) highest = s;
  const crowding c = {highest->from, highest->from, highest->load - own.demand, i};
  if (c.load + most <= capacity) return true;

  const size_t first = cite_crowd(t, w, w->jobs, c, 0);
  pl_cite_at_most(t, w->capacity, capacity);
  pl_cite_literal(t, j->present);
  pl_cite_at_most(t, j->start, c.from);
  pl_cite_at_least(t, j->end, c.from + 1);
  return pl_raise_amount(t, pl_negated_amount(t, j->demand), c.load - capacity,
                         pl_record(t, first));
}

static bool propagate(theory *t, uint32_t index) {
  table *const w = t->propagators.at[index].state;
  if (!pl_is_known(t, w->condition)) return true;
  const size_t highest = build_profile(t, w);
  pl_set_trailed(t, &w->trailed_peak, (uint64_t)w->peak);
  if (!w->peak || !pl_ok(t->ctx)) return true;
  if (!raise_capacity(t, w, w->profile + highest)) return false;

  for (size_t i = 0; i < w->count && pl_ok(t->ctx); i++)
    if (!cap_demand(t, w, i) || !push_start(t, w, w->jobs, i)) return false;
  turn_backwards(w);
  for (size_t i = 0; i < w->count && pl_ok(t->ctx); i++)
    if (!push_start(t, w, w->jobs + w->count, i)) return false;
  pl_tick_within(t->ctx, w->count);
  return true;
}

const propagator_kind pl_timetable = {PRIORITY_MEDIUM, prepare, propagate, notify,
                                      .excludes = pl_is_overbooked};
