// The serial schedule generation scheme. A backward pass is the same on negated times.
#include "local/schedule/schedule.h"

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

// A task's size can be negative only while some constraint is violated.
static inline bool use_of(const pass *p, const scheduled_task *t, int64_t start,
                          resource_use *use) {
  if (!value_of(p, &t->present)) return false;
  const int64_t offset = value_of(p, &t->offset[0]), duration = value_of(p, &t->duration[0]);
  *use = (resource_use){p->is_backward ? start - offset - duration : start + offset, duration,
                        value_of(p, &t->demand)};
  return duration > 0 && use->demand > 0;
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
  resource_use use;
  if (!use_of(p, t, where->at[0], &use)) return;
  const schedule_resource *const r = &p->schedule->resources[t->resource];
  if (r->has_boxes) {
    fit_box(p, a, t, use, where);
    return;
  }
  const int64_t latest =
      p->is_backward ? INT64_MAX : use.start - where->at[0] + a->coordinates[0].most;
  uint32_t blocker = 0;
  const int64_t start = pl_earliest_fit(&r->profile, use, latest, &blocker, &p->graph->steps);
  if (start == use.start) return;
  where->at[0] += start - use.start;
  where->cause = blocker ? 2 * blocker + 1 : 0;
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
  for (uint32_t i = 0, passed = 0; passed < obstacles && where.at[0] < farthest;
       i = i + 1 < obstacles ? i + 1 : 0) {
    const int64_t before = where.at[0];
    if (i < tasks) {
      fit_task(p, a, &p->schedule->tasks[a->first_task + i], &where);
    } else {
      pass_forbidden(p, forbidden, &where);
      if (has_holes) where.at[0] = MAX(where.at[0], pl_nearest_value(domain, where.at[0]));
    }
    passed = where.at[0] == before ? passed + 1 : i < tasks;
    p->graph->steps++;
  }
  where.at[0] = MIN(where.at[0], farthest);
  return where;
}

static inline void occupy(pass *p, uint32_t own, placement where) {
  schedule *const s = p->schedule;
  const activity *const a = &s->activities[own];
  s->times[own] = where.at[0];
  s->reach[own] = where.at[0] + a->longest_lag;
  for (const scheduled_task *t = s->tasks + a->first_task; t < s->tasks + a[1].first_task; t++) {
    schedule_resource *const r = &s->resources[t->resource];
    resource_use use;
    p->graph->steps++;
    if (!use_of(p, t, where.at[0], &use)) continue;

    if (!r->has_boxes) {
      p->overload += pl_add_load(&r->profile, use, own, &p->graph->steps);
      continue;
    }
    const rectangle box = box_of(p, t, use, where.at[1]);
    if (box.high[1] > box.low[1] && !pl_add_box(p->graph->ctx, &r->space, box, &p->graph->steps))
      p->overload += (double)use.duration * (double)(box.high[1] - box.low[1]);
  }
}

static inline bool goes_on(const pass *p) {
  return p->graph->steps < STEPS_BETWEEN_TICKS || pl_report_steps(p->graph);
}

// Places the tasks that nothing moves, and the first `kept` activities where they are.
static void begin(pass *p, uint32_t kept) {
  schedule *const s = p->schedule;
  const invariant *const at = p->graph->at.at;
  for (schedule_resource *r = s->resources; r < s->resources + s->resource_count; r++) {
    if (r->has_boxes)
      pl_clear_space(p->graph->ctx, &r->space);
    else
      pl_clear_profile(&r->profile, value_of(p, &r->capacity));
  }
  for (uint32_t a = 1; a <= s->count; a++) s->times[a] = s->reach[a] = UNPLACED;
  p->graph->steps += s->resource_count + s->count / 8;
  occupy(p, 0, (placement){0});
  for (uint32_t i = 0; i < kept && goes_on(p); i++) {
    const decision *const own = s->activities[s->list[i]].coordinates;
    occupy(p, s->list[i], (placement){{at[own[0].source].value, at[own[1].source].value}});
  }
}

int64_t pl_decode_schedule(external *self, invariant_graph *g, UNUSED uint32_t index) {
  schedule *const s = (schedule *)self;
  pass p = {s, g};
  const uint32_t first = s->first_changed;
  s->first_changed = s->count;
  s->first_decoded = MIN(s->first_decoded, first);
  begin(&p, first);
  for (uint32_t i = first; i < s->count && goes_on(&p); i++) {
    const uint32_t own = s->list[i];
    const placement where = find_place(&p, own);
    const decision *const coordinates = s->activities[own].coordinates;
    occupy(&p, own, where);
    s->causes[own] = where.cause;
    pl_assign_source(g, coordinates[0].source, where.at[0]);
    if (coordinates[1].source) pl_assign_source(g, coordinates[1].source, where.at[1]);
  }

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
