// The serial schedule generation scheme. A backward pass is the same on negated times.
#include "local/schedule/list.h"

#include <math.h>

// Decoding offers to pause after this many steps, which is some 0.1 ms.
enum { STEPS_BETWEEN_TICKS = 20000 };

#define UNPLACED INT64_MIN

typedef struct {
  schedule *schedule;
  invariant_graph *graph;
  bool is_backward;
  int64_t horizon; // In a backward pass, no activity ends after this.
  double overload;
} pass;

typedef struct {
  int64_t at[2];
  delay_cause cause;
  bool is_blocked; // There is no room for one of its boxes.
} placement;

static inline int64_t value_of(const pass *p, const expression *e) {
  return pl_expression_value(p->graph, *e);
}

// A task's size can be negative only while some constraint is violated. A backward pass leaves the
// reservoirs out.
static inline bool use_of(const pass *p, const scheduled_task *t, resource_kind kind, int64_t start,
                          resource_use *use) {
  if (!value_of(p, &t->present)) return false;
  const int64_t offset = value_of(p, &t->offset[0]), duration = value_of(p, &t->duration[0]);
  *use = (resource_use){p->is_backward ? start - offset - duration : start + offset, duration,
                        value_of(p, &t->demand)};
  if (kind == RESOURCE_RESERVOIR) return !p->is_backward;
  return kind == RESOURCE_CALENDAR || (duration > 0 && use->demand > 0);
}

static sequenced_task in_sequence(const pass *p, const scheduled_task *t, resource_use use,
                                  uint32_t own) {
  const square_matrix *const setups = &p->schedule->resources[t->resource].sequence.setups;
  return (sequenced_task){use.start, use.start + use.duration,
                          pl_nearest_row(setups, value_of(p, &t->detail)), own};
}

// A task that fits no later period is not delayed.
static int64_t fit_calendar(const pass *p, period_list open, resource_use use) {
  const int64_t duration = MAX(use.duration, 0);
  const int64_t fit = p->is_backward ? pl_previous_fit(open, -use.start - duration, duration)
                                     : pl_next_fit(open, use.start, duration);
  p->graph->steps += 3;
  return fit == INT64_MIN || fit == INT64_MAX ? use.start : p->is_backward ? -fit - duration : fit;
}

static double calendar_violation(period_list open, resource_use use) {
  const uint32_t begun = pl_periods_begun(open, use.start);
  return (double)(begun ? MAX(use.start + use.duration - open.at[begun - 1].to, 0)
                        : open.at->from - use.start);
}

static rectangle box_of(const pass *p, const scheduled_task *t, resource_use use, int64_t across) {
  const int64_t y = value_of(p, &t->offset[1]) + (t->moves_across ? across : 0);
  return (rectangle){{use.start, y}, {use.start + use.duration, y + value_of(p, &t->duration[1])}};
}

static void fit_box(const pass *p, const activity *a, const scheduled_task *t, resource_use use,
                    placement *where) {
  const int64_t lowest = p->graph->at.at[a->releases[1]].value;
  const rectangle first = box_of(p, t, use, lowest);
  const int64_t latest = MIN(a->coordinates[1].most, value_of(p, &a->limit));
  rectangle box = first;
  where->is_blocked |=
      !pl_fit_box(&p->schedule->resources[t->resource].space, &box,
                  first.low[1] + (t->moves_across ? MAX(latest - lowest, 0) : 0), &p->graph->steps);
  where->at[0] += box.low[0] - first.low[0];
  if (t->moves_across) where->at[1] = lowest + box.low[1] - first.low[1];
}

static inline void fit_task(const pass *p, const activity *a, const scheduled_task *t,
                            placement *where) {
  const schedule_resource *const r = &p->schedule->resources[t->resource];
  resource_use use;
  if (!use_of(p, t, r->kind, where->at[0], &use)) return;
  if (r->kind == RESOURCE_PLANE) {
    fit_box(p, a, t, use, where);
    return;
  }
  const int64_t latest =
      p->is_backward ? INT64_MAX : use.start - where->at[0] + a->coordinates[0].most;
  uint32_t blocker = 0;
  uint64_t *const steps = &p->graph->steps;
  const int64_t start =
      r->kind == RESOURCE_CUMULATIVE ? pl_earliest_fit(&r->profile, use, latest, &blocker, steps)
      : r->kind == RESOURCE_SEQUENCE
          ? pl_earliest_gap(&r->sequence, in_sequence(p, t, use, 0), latest, &blocker, steps)
      : r->kind == RESOURCE_CALENDAR
          ? fit_calendar(p, r->open, use)
          : pl_earliest_change(&r->levels, use.start, value_of(p, &t->detail), &blocker, steps);
  if (start == use.start) return;
  where->at[0] += start - use.start;
  // What has made a task miss a period is still the cause of its delay.
  if (r->kind != RESOURCE_CALENDAR) where->cause = blocker ? 2 * blocker + 1 : 0;
}

// Lists the starts that the disjunctions forbid, from `earliest` on, and returns their number.
static uint32_t list_forbidden(const pass *p, uint32_t own, int64_t earliest) {
  const schedule *const s = p->schedule;
  const rival *const first = s->rivals + s->activities[own].first_rival,
                     *const end = s->rivals + s->activities[own + 1].first_rival;
  const int64_t *const reach = s->reach;
  uint32_t count = 0;
  for (const rival *r = first; r < end; r++) {
    if (reach[r->other] <= earliest) continue;
    const schedule_disjunction *const d = &s->disjunctions[r->disjunction];
    p->graph->steps += 3;
    if (value_of(p, &d->unless[0]) || value_of(p, &d->unless[1])) continue;
    const bool side = (d->activities[1] == own) != p->is_backward;
    const int64_t time = s->times[r->other];
    s->forbidden[count++] = (forbidden_starts){time - value_of(p, &d->lags[!side]),
                                               time + value_of(p, &d->lags[side]), r->other};
  }
  p->graph->steps += (uint64_t)(end - first) / 4;
  return count;
}

static void pass_forbidden(const pass *p, uint32_t count, placement *where) {
  for (const forbidden_starts *f = p->schedule->forbidden; f < p->schedule->forbidden + count;
       f++) {
    if (where->at[0] <= f->after || where->at[0] >= f->before) continue;
    where->at[0] = f->before;
    where->cause = 2 * f->other + 1;
  }
  p->graph->steps += count / 2;
}

static inline placement after_predecessors(const pass *p, uint32_t own) {
  const schedule *const s = p->schedule;
  const activity *const a = &s->activities[own];
  const invariant *const at = p->graph->at.at;
  placement where = {{at[a->releases[0]].value, at[a->releases[1]].value}};
  if (p->is_backward)
    where.at[0] = -MIN(a->coordinates[0].most, p->horizon - pl_activity_length(s, p->graph, own));
  const schedule_arc *const first =
      p->is_backward ? s->arcs_out + a->first_out : s->arcs_in + a->first_in;
  const schedule_arc *const end =
      p->is_backward ? s->arcs_out + a[1].first_out : s->arcs_in + a[1].first_in;
  for (const schedule_arc *arc = first; arc < end; arc++) {
    if (s->times[arc->other] == UNPLACED || value_of(p, &arc->unless)) continue;
    const int64_t earliest = s->times[arc->other] + value_of(p, &arc->lag);
    if (earliest <= where.at[0]) continue;
    where.at[0] = earliest;
    where.cause = 2 * arc->other;
  }
  p->graph->steps += 2 + (uint64_t)(end - first);
  return where;
}

// Brings the durations and lags that depend on the activity's start up to date with it, and returns
// whether there are any. A backward pass takes them as they are.
static inline bool try_start(const pass *p, const activity *a, int64_t start) {
  if (!a->depends_on_start || p->is_backward) return false;
  const uint32_t source = a->coordinates[0].source;
  pl_assign_source(p->graph, source, MIN(start, p->graph->at.at[source].high));
  for (uint32_t i = a->first_dependant; i < a[1].first_dependant; i++)
    pl_evaluate_ahead(p->graph, p->schedule->dependants.at[i]);
  p->graph->steps += (a[1].first_dependant - a->first_dependant) / 2;
  return true;
}

// The obstacles are its tasks, and then its rivals with the holes in its domain. It goes round them
// until none delays it.
static inline placement find_place(const pass *p, uint32_t own) {
  const activity *const a = &p->schedule->activities[own];
  const decision *const domain = &a->coordinates[0];
  const bool has_holes = domain->values && !p->is_backward;
  const uint32_t tasks = a[1].first_task - a->first_task;
  const int64_t farthest =
      p->is_backward ? LARGEST_LOCAL_VALUE : p->graph->at.at[domain->source].high;
  placement where = after_predecessors(p, own);
  const uint32_t forbidden =
      a[1].first_rival > a->first_rival ? list_forbidden(p, own, where.at[0]) : 0;
  const uint32_t obstacles = tasks + (has_holes || forbidden);
  try_start(p, a, where.at[0]);
  for (uint32_t i = 0, passed = 0; passed < obstacles && where.at[0] < farthest;
       i = i + 1 < obstacles ? i + 1 : 0) {
    const int64_t before = where.at[0];
    if (i < tasks) {
      fit_task(p, a, &p->schedule->tasks[a->first_task + i], &where);
    } else {
      pass_forbidden(p, forbidden, &where);
      if (has_holes) where.at[0] = MAX(where.at[0], pl_nearest_value(domain, where.at[0]));
    }
    passed = where.at[0] == before ? passed + 1 : !try_start(p, a, where.at[0]) && i < tasks;
    p->graph->steps++;
  }
  where.at[0] = MIN(where.at[0], farthest);
  return where;
}

static inline void occupy_task(pass *p, uint32_t own, const scheduled_task *t, placement where) {
  schedule_resource *const r = &p->schedule->resources[t->resource];
  uint64_t *const steps = &p->graph->steps;
  resource_use use;
  ++*steps;
  if (!use_of(p, t, r->kind, where.at[0], &use)) return;
  if (r->kind == RESOURCE_CUMULATIVE) {
    p->overload += pl_add_load(&r->profile, use, own, steps);
  } else if (r->kind == RESOURCE_SEQUENCE) {
    p->overload += pl_add_to_sequence(&r->sequence, in_sequence(p, t, use, own), steps);
  } else if (r->kind == RESOURCE_CALENDAR) {
    p->overload += calendar_violation(r->open, use);
  } else if (r->kind == RESOURCE_RESERVOIR) {
    pl_add_change(&r->levels, use.start, value_of(p, &t->detail), own, steps);
  } else {
    const rectangle box = box_of(p, t, use, where.at[1]);
    if (box.high[1] > box.low[1] && !pl_add_box(p->graph->ctx, &r->space, box, steps))
      p->overload += (double)use.duration * (double)(box.high[1] - box.low[1]);
  }
}

static inline void occupy(pass *p, uint32_t own, placement where) {
  schedule *const s = p->schedule;
  const activity *const a = &s->activities[own];
  s->times[own] = where.at[0];
  s->reach[own] = where.at[0] + a->longest_lag;
  for (const scheduled_task *t = s->tasks + a->first_task; t < s->tasks + a[1].first_task; t++)
    occupy_task(p, own, t, where);
}

static void clear_resource(const pass *p, schedule_resource *r) {
  if (r->kind == RESOURCE_CUMULATIVE) pl_clear_profile(&r->profile, value_of(p, &r->capacity));
  if (r->kind == RESOURCE_PLANE) pl_clear_space(p->graph->ctx, &r->space);
  if (r->kind == RESOURCE_RESERVOIR)
    pl_clear_levels(&r->levels, value_of(p, &r->least), value_of(p, &r->capacity));
  r->sequence.size = 0;
  r->sequence.is_backward = p->is_backward;
}

static inline bool goes_on(const pass *p) {
  return p->graph->steps < STEPS_BETWEEN_TICKS || pl_report_steps(p->graph);
}

// Places the tasks that nothing moves, and the first `kept` activities where they are.
static void begin(pass *p, uint32_t kept) {
  schedule *const s = p->schedule;
  const invariant *const at = p->graph->at.at;
  for (size_t i = 0; i < s->stateful.size; i++) clear_resource(p, &s->resources[s->stateful.at[i]]);
  for (uint32_t a = 1; a <= s->count; a++) s->times[a] = s->reach[a] = UNPLACED;
  p->graph->steps += s->stateful.size + s->count / 8;
  occupy(p, 0, (placement){0});
  for (uint32_t i = 0; i < kept && goes_on(p); i++) {
    const decision *const own = s->activities[s->list[i]].coordinates;
    occupy(p, s->list[i], (placement){{at[own[0].source].value, at[own[1].source].value}});
  }
}

int64_t pl_decode_schedule(external *self, invariant_graph *g, uint32_t index) {
  schedule *const s = (schedule *)self;
  // Only the decoding itself has changed the operands since it last ran.
  if (s->count && s->first_changed == s->count) return g->at.at[index].value;
  pass p = {s, g};
  if (s->has_reservoirs) pl_defer_by_levels(s, g);
  const uint32_t first = s->first_changed;
  s->first_changed = s->count;
  s->first_decoded = MIN(s->first_decoded, first);
  begin(&p, first);
  for (uint32_t i = first; i < s->count && goes_on(&p); i++) {
    const uint32_t own = s->list[i];
    s->placing = i + 1;
    const placement where = find_place(&p, own);
    const decision *const coordinates = s->activities[own].coordinates;
    occupy(&p, own, where);
    s->placing++;
    s->causes[own] = where.cause;
    pl_assign_source(g, coordinates[0].source, where.at[0]);
    if (coordinates[1].source) pl_assign_source(g, coordinates[1].source, where.at[1]);
  }

  s->placing = 0;
  for (size_t i = 0; s->has_reservoirs && i < s->stateful.size; i++)
    if (s->resources[s->stateful.at[i]].kind == RESOURCE_RESERVOIR)
      p.overload += pl_level_violation(&s->resources[s->stateful.at[i]].levels, &g->steps);
  return (int64_t)MIN(p.overload, (double)MOST_VIOLATION);
}

void pl_touch_schedule(schedule *s, invariant_graph *g, uint32_t position) {
  s->first_changed = MIN(s->first_changed, position);
  pl_enqueue_invariant(g, s->index);
}

int64_t pl_activity_length(const schedule *s, const invariant_graph *g, uint32_t a) {
  int64_t length = 0;
  for (uint32_t i = s->activities[a].first_task; i < s->activities[a + 1].first_task; i++) {
    const scheduled_task *const t = &s->tasks[i];
    if (pl_expression_value(g, t->present))
      length = MAX(length,
                   pl_expression_value(g, t->offset[0]) + pl_expression_value(g, t->duration[0]));
  }
  return length;
}

typedef struct {
  uint32_t broken; // This counts the violated constraints, and a start that does not fit as one.
  double energy;
  int64_t end;
} mode_score;

static bool is_better(mode_score a, mode_score b, bool wins_tie) {
  if (a.broken != b.broken) return a.broken < b.broken;
  if (fabs(a.energy - b.energy) > ENERGY_PRECISION * a.energy) return a.energy < b.energy;
  return a.end != b.end ? a.end < b.end : wins_tie;
}

// Returns the score of the present mode, or one that is no better than `best` if the mode is not.
static mode_score score_mode(const pass *p, uint32_t own, int64_t value, mode_rule rule,
                             mode_score best) {
  const invariant_graph *const g = p->graph;
  const decision *const start = &p->schedule->activities[own].coordinates[0];
  const int64_t length = rule.length_weight * pl_activity_length(p->schedule, g, own);
  mode_score score = {g->now.broken, rule.puts_cost_first ? g->now.energy[0] : 0,
                      rule.is_first_fit ? value : start->least + length};
  if (!is_better(score, best, true)) return score;
  const placement where = find_place(p, own);
  score.broken += where.is_blocked || where.at[0] > start->most;
  if (!rule.is_first_fit) score.end = where.at[0] + length;
  return score;
}

static void choose_mode(pass *p, uint32_t own, mode_rule rule) {
  invariant_graph *const g = p->graph;
  const decision *const mode = &p->schedule->decisions->at[p->schedule->activities[own].mode - 1];
  const int64_t present = g->at.at[mode->source].value;
  int64_t best = present;
  mode_score least = {UINT32_MAX};
  for (uint64_t i = 0; i < mode->count && goes_on(p); i++) {
    const int64_t value = pl_nth_value(mode, i);
    if (rule.must_change && value == present) continue;
    pl_assign_source(g, mode->source, value);
    pl_settle_early(g);
    const mode_score score = score_mode(p, own, value, rule, least);
    if (!is_better(score, least, value == present)) continue;
    best = value;
    least = score;
  }
  pl_assign_source(g, mode->source, best);
  pl_settle_early(g);
}

void pl_choose_modes(schedule *s, invariant_graph *g, uint32_t first, uint32_t end,
                     mode_rule rule) {
  pass p = {s, g};
  pl_settle_early(g);
  const uint32_t kept = MIN(first, s->first_changed);
  if (s->has_dependants) pl_touch_schedule(s, g, kept);
  begin(&p, kept);
  for (uint32_t i = kept; i < end && goes_on(&p); i++) {
    if (i >= first && s->activities[s->list[i]].mode) choose_mode(&p, s->list[i], rule);
    occupy(&p, s->list[i], find_place(&p, s->list[i]));
  }
}

void pl_schedule_backwards(schedule *s, invariant_graph *g, bool keeps_end) {
  assert(!s->has_boxes);
  pass p = {s, g, true, keeps_end ? -LARGEST_LOCAL_VALUE : LARGEST_LOCAL_VALUE};
  for (uint32_t i = 0; i < s->count; i++) {
    const uint32_t a = s->list[s->count - 1 - i];
    const int64_t end = pl_start_of(s, g, a) + pl_activity_length(s, g, a);
    p.horizon = MAX(p.horizon, end);
    s->keys[i] = (keyed){pl_signed_key(-end), a};
  }
  g->steps += 6 * (uint64_t)s->count;
  pl_sort_within(g->ctx, s->keys, s->count);
  begin(&p, 0);
  for (uint32_t i = 0; i < s->count && goes_on(&p); i++)
    occupy(&p, (uint32_t)s->keys[i].value, find_place(&p, (uint32_t)s->keys[i].value));
  for (uint32_t a = 1; a <= s->count; a++) s->times[a] = s->times[a] == UNPLACED ? 0 : -s->times[a];
}
