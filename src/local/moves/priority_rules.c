// The first schedule is the best that a few priority rules give (Kolisch, 1996). Each rule is tried
// with each way to choose the modes, for as long as that is quick.
#include "local/moves/mover.h"
#include "local/schedule/list.h"

#include <math.h>

typedef enum {
  LATEST_START, // by the ends of the domains
  DUE_DATE,     // by the time from which a delay adds to the cost
  // These three put off the due date of an activity whose delay costs little, by more and more. So
  // does the rule of apparent tardiness cost (Vepsalainen and Morton, 1987).
  NEAR_DUE_DATE,
  MIDDLE_DUE_DATE,
  FAR_DUE_DATE,
  WEIGHTED_SIZE, // by size over the cost of a delay, as in Smith's rule
  DENSEST_FIRST, // by size over the cost of leaving it out, as in a knapsack
  LARGEST_FIRST,
  AS_WRITTEN,
  RULES,
} priority_rule;

typedef struct {
  double energy, cost;
} rise;

// Returns what is added if the activity alone starts at the time.
static rise rise_at(const mover *m, const decision *start, int64_t time) {
  invariant_graph *const g = m->graph;
  const graph_state before = g->now;
  const int64_t cost = pl_local_cost(m->model);
  rise added = {0};
  pl_assign_source(g, start->source, time);
  if (pl_settle(g, INFINITY))
    added = (rise){pl_energy_of(g) - before.energy[0] - before.energy[1],
                   (double)(pl_local_cost(m->model) - cost)};
  pl_undo(g, before);
  return added;
}

static int64_t due_date(const mover *m, const decision *start) {
  const double noise = ENERGY_PRECISION * pl_energy_of(m->graph);
  int64_t low = start->least, high = start->most;
  if (rise_at(m, start, high).energy <= noise) return high;
  while (low < high) {
    const int64_t middle = high - (high - low) / 2;
    if (rise_at(m, start, middle).energy <= noise)
      low = middle;
    else
      high = middle - 1;
  }
  return low;
}

static double size_of(const schedule *s, const invariant_graph *g, uint32_t a) {
  double size = 0;
  for (const scheduled_task *t = s->tasks + s->activities[a].first_task;
       t < s->tasks + s->activities[a + 1].first_task; t++)
    size += (double)pl_expression_value(g, t->present) *
            (double)pl_expression_value(g, t->duration[0]) *
            (double)pl_expression_value(
                g, s->resources[t->resource].kind == RESOURCE_PLANE ? t->duration[1] : t->demand);
  return size;
}

// The doubles are turned into keys that have the same order.
static int64_t key_of(double positive) { return (int64_t)(pl_real_key(MAX(positive, 0)) >> 4); }

typedef struct {
  int64_t due;
  double slope; // This is what a delay costs for each unit of time, in the end.
  double worth; // This is how much more its dearest mode costs than its cheapest.
  double size;  // This is the greatest of any mode.
} urgency;

typedef struct {
  urgency *of;                // by activity
  double least_slope, spread; // The second is the time between the first due date and the last.
} urgencies;

static void measure_modes(const mover *m, uint32_t a, urgency *own) {
  const schedule *const s = m->model->schedule;
  invariant_graph *const g = m->graph;
  const decision *const mode = &m->model->decisions.at[s->activities[a].mode - 1];
  const graph_state before = g->now;
  int64_t least = INT64_MAX, most = INT64_MIN;
  // Leaving a task out is the first value of a group or a Boolean, so the two ends are enough.
  for (size_t end = 0; end < 2; end++) {
    pl_assign_source(g, mode->source, end ? mode->most : mode->least);
    pl_settle_early(g);
    least = MIN(least, pl_local_cost(m->model));
    most = MAX(most, pl_local_cost(m->model));
    own->size = MAX(own->size, size_of(s, g, a));
    pl_undo(g, before);
    pl_restore_list(m->model->schedule, g);
  }
  own->worth = (double)(most - least);
}

static void measure_urgencies(const mover *m, urgencies *all) {
  const schedule *const s = m->model->schedule;
  int64_t first = INT64_MAX, last = INT64_MIN;
  all->least_slope = INFINITY;
  for (uint32_t a = 1; a <= s->count && pl_report_steps(m->graph); a++) {
    const decision *const start = &s->activities[a].coordinates[0];
    const urgency own = all->of[a] = (urgency){
        due_date(m, start), rise_at(m, start, start->most).cost -
                                rise_at(m, start, MAX(start->most - 1, start->least)).cost};
    if (s->activities[a].mode) measure_modes(m, a, &all->of[a]);
    if (own.slope <= 0) continue;
    all->least_slope = MIN(all->least_slope, own.slope);
    first = MIN(first, own.due);
    last = MAX(last, own.due);
  }
  all->spread = last > first ? (double)(last - first) : 0;
}

static int64_t priority_of(const mover *m, const urgencies *all, uint32_t a, priority_rule rule) {
  static const double delays[] = {
      [DUE_DATE] = 0, [NEAR_DUE_DATE] = 0.1, [MIDDLE_DUE_DATE] = 0.3, [FAR_DUE_DATE] = 1};
  const schedule *const s = m->model->schedule;
  const invariant_graph *const g = m->graph;
  const urgency own = all->of[a];
  switch (rule) {
  case LATEST_START: return s->activities[a].coordinates[0].most - pl_activity_length(s, g, a);
  case WEIGHTED_SIZE: return key_of(own.slope > 0 ? (1 + size_of(s, g, a)) / own.slope : INFINITY);
  case DENSEST_FIRST: return key_of(own.worth > 0 ? own.size / own.worth : 0);
  case LARGEST_FIRST: return -key_of(size_of(s, g, a));
  case AS_WRITTEN: return a;
  default:
    return own.due + (int64_t)(delays[rule] * all->spread *
                               (own.slope > 0 ? all->least_slope / own.slope : 1));
  }
}

// An activity is as urgent as its successors are. For a time, the lag between them counts too.
static void rank(mover *m, const urgencies *all, priority_rule rule, int64_t *keys) {
  const schedule *const s = m->model->schedule;
  for (uint32_t a = s->count; a && pl_report_steps(m->graph); a--) {
    keys[a] = priority_of(m, all, a, rule);
    for (uint32_t i = s->activities[a].first_out; i < s->activities[a + 1].first_out; i++) {
      const int64_t lag =
          rule <= FAR_DUE_DATE ? pl_expression_value(m->graph, s->arcs_out[i].lag) : 0;
      keys[a] = MAX(MIN(keys[a], keys[s->arcs_out[i].other] - lag), -LARGEST_LOCAL_VALUE);
      m->graph->steps += 2;
    }
  }
}

// After the list is sorted, one of these rules chooses the modes. The last leaves them as they are.
static const mode_rule mode_rules[] = {{1, .puts_cost_first = true, .is_first_fit = true},
                                       {1, .puts_cost_first = true},
                                       {1},
                                       {MOST_LENGTH_WEIGHT},
                                       {0}};
enum {
  MODE_CHOICES = sizeof mode_rules / sizeof *mode_rules,
  MOST_WORK = 50000000, // No further rule is tried after this much, which is some 0.4 s.
};

static void apply(mover *m, const int64_t *keys, unsigned modes) {
  schedule *const s = m->model->schedule;
  memcpy(s->times + 1, keys + 1, s->count * sizeof *keys);
  pl_sort_list(s, m->graph);
  pl_touch_schedule(s, m->graph, 0);
  if (mode_rules[modes].length_weight) pl_choose_modes(s, m->graph, 0, s->count, mode_rules[modes]);
}

// The rules look at the cost of one late activity, so all the others are put at their earliest.
static bool rank_by_all(mover *m, int64_t *keys) {
  schedule *const s = m->model->schedule;
  invariant_graph *const g = m->graph;
  const graph_state before = g->now;
  s->placing = 1;
  for (uint32_t a = 1; a <= s->count; a++)
    pl_assign_source(g, s->activities[a].coordinates[0].source,
                     s->activities[a].coordinates[0].least);
  urgencies all = {NEW(g->ctx, urgency, (size_t)s->count + 1)};
  const bool has_converged = all.of && pl_settle(g, INFINITY);
  if (has_converged) measure_urgencies(m, &all);
  for (priority_rule rule = 0; has_converged && rule < RULES; rule++)
    rank(m, &all, rule, keys + (size_t)rule * (s->count + 1));
  pl_free(g->ctx, all.of);
  s->placing = 0;
  pl_undo(g, before);
  return has_converged && pl_ok(g->ctx);
}

static void justify_if_better(mover *m) {
  invariant_graph *const g = m->graph;
  if (!pl_settle(g, INFINITY)) return;
  pl_accept_list(m->model->schedule, g);
  const graph_state before = g->now;
  const double energy = pl_energy_of(g);
  if (!pl_justify_right(m) || (pl_settle(g, energy) && pl_energy_of(g) < energy)) return;
  pl_undo(g, before);
  pl_restore_list(m->model->schedule, g);
}

static void apply_best(mover *m, const int64_t *keys, bool has_modes) {
  schedule *const s = m->model->schedule;
  invariant_graph *const g = m->graph;
  const size_t stride = (size_t)s->count + 1;
  const graph_state before = g->now;
  const uint64_t end = pl_work_done(g->ctx) + MOST_WORK;
  const unsigned first = has_modes ? 0 : (MODE_CHOICES - 1) * RULES;
  unsigned best = first;
  double least = INFINITY;
  for (unsigned choice = first;
       choice < MODE_CHOICES * RULES && pl_ok(g->ctx) && pl_work_done(g->ctx) < end; choice++) {
    const int64_t *const own = keys + choice % RULES * stride;
    if (own > keys && !memcmp(own, own - stride, stride * sizeof *own)) continue;
    apply(m, own, choice / RULES);
    if (pl_settle(g, least) && pl_energy_of(g) < least) {
      least = pl_energy_of(g);
      best = choice;
    }
    pl_undo(g, before);
    pl_restore_list(s, g);
  }
  if (pl_ok(g->ctx)) apply(m, keys + best % RULES * stride, best / RULES);
}

void pl_construct_schedule(mover *m) {
  schedule *const s = m->model->schedule;
  invariant_graph *const g = m->graph;
  bool has_modes = false;
  // A capacity that is a decision starts at its greatest, where a first solution is easiest.
  for (uint32_t r = 0; r < s->resource_count; r++) pl_raise_decision(m, s->resources[r].capacity);
  for (uint32_t a = 1; a <= s->count; a++) {
    pl_raise_decision(m, s->activities[a].limit);
    has_modes |= s->activities[a].mode != 0;
  }
  const size_t stride = (size_t)s->count + 1;
  int64_t *const keys = NEW(g->ctx, int64_t, RULES * stride);
  if (keys && pl_settle(g, INFINITY) && rank_by_all(m, keys)) {
    pl_accept_list(s, g);
    apply_best(m, keys, has_modes);
    if (pl_ok(g->ctx)) justify_if_better(m);
  }
  pl_free(g->ctx, keys);
}
