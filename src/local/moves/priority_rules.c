// The first schedule is the best that a few priority rules give (Kolisch, 1996). Each rule is tried
// with the modes as they are, and with each activity in the mode in which it ends soonest.
#include "local/moves/mover.h"
#include "local/schedule/list.h"

#include <math.h>

typedef enum {
  LATEST_START,  // by the ends of the domains
  DUE_DATE,      // by the time from which a delay adds to the cost
  WEIGHTED_SIZE, // by length over the cost of a delay, as in Smith's rule
  LARGEST_FIRST,
  AS_WRITTEN,
  RULES,
} priority_rule;

// Returns how much the energy rises if the activity alone starts at the time.
static double rise_at(invariant_graph *g, const decision *start, int64_t time) {
  const graph_state before = g->now;
  pl_assign_source(g, start->source, time);
  const double rise = pl_settle(g, INFINITY) ? pl_energy_of(g) - before.energy[0] - before.energy[1] : 0;
  pl_undo(g, before);
  return rise;
}

static int64_t due_date(invariant_graph *g, const decision *start) {
  const double least = rise_at(g, start, start->least);
  const double noise = ENERGY_PRECISION * pl_energy_of(g);
  int64_t low = start->least, high = start->most;
  if (rise_at(g, start, high) <= least + noise) return high;
  while (low < high) {
    const int64_t middle = high - (high - low) / 2;
    if (rise_at(g, start, middle) <= least + noise)
      low = middle;
    else
      high = middle - 1;
  }
  return low;
}

static double size_of(const schedule *s, const invariant_graph *g, uint32_t a) {
  double size = 0;
  for (const scheduled_task *t = s->tasks + s->activities[a].first_task; t < s->tasks + s->activities[a + 1].first_task; t++)
    size += (double)pl_expression_value(g, t->present) * (double)pl_expression_value(g, t->duration[0]) *
            (double)pl_expression_value(g, s->resources[t->resource].has_boxes ? t->duration[1] : t->demand);
  return size;
}

// The doubles are turned into keys that have the same order.
static int64_t key_of(double positive) { return (int64_t)(pl_real_key(MAX(positive, 0)) >> 4); }

static int64_t priority_of(mover *m, uint32_t a, priority_rule rule) {
  const schedule *const s = m->model->schedule;
  invariant_graph *const g = m->graph;
  const decision *const start = &s->activities[a].coordinates[0];
  switch (rule) {
  case LATEST_START: return start->most - pl_activity_length(s, g, a);
  case DUE_DATE: return due_date(g, start);
  case WEIGHTED_SIZE: {
    const double slope = rise_at(g, start, start->most) - rise_at(g, start, MAX(start->most - 1, start->least));
    return key_of(slope > 0 ? (1 + size_of(s, g, a)) / slope : INFINITY);
  }
  case LARGEST_FIRST: return -key_of(size_of(s, g, a));
  default: return a;
  }
}

// An activity is as urgent as its successors are. For a time, the lag between them counts too.
static void rank(mover *m, priority_rule rule, int64_t *keys) {
  const schedule *const s = m->model->schedule;
  for (uint32_t a = s->count; a && pl_report_steps(m->graph); a--) {
    keys[a] = priority_of(m, a, rule);
    for (uint32_t i = s->activities[a].first_out; i < s->activities[a + 1].first_out; i++) {
      const int64_t lag = rule <= DUE_DATE ? pl_expression_value(m->graph, s->arcs_out[i].lag) : 0;
      keys[a] = MAX(MIN(keys[a], keys[s->arcs_out[i].other] - lag), -LARGEST_LOCAL_VALUE);
      m->graph->steps += 2;
    }
  }
}

static void apply(mover *m, const int64_t *keys, bool chooses_modes) {
  schedule *const s = m->model->schedule;
  memcpy(s->times + 1, keys + 1, s->count * sizeof *keys);
  pl_sort_list(s, m->graph);
  pl_touch_schedule(s, m->graph, 0);
  if (chooses_modes) pl_choose_modes(s, m->graph, 0, s->count, false);
}

// The rules look at the cost of one late activity, so all the others are put at their earliest.
static bool rank_by_all(mover *m, int64_t *keys) {
  const schedule *const s = m->model->schedule;
  invariant_graph *const g = m->graph;
  const graph_state before = g->now;
  for (uint32_t a = 1; a <= s->count; a++)
    pl_assign_source(g, s->activities[a].coordinates[0].source, s->activities[a].coordinates[0].least);
  const bool has_converged = pl_settle(g, INFINITY);
  for (priority_rule rule = 0; has_converged && rule < RULES; rule++) rank(m, rule, keys + (size_t)rule * (s->count + 1));
  pl_undo(g, before);
  return has_converged && pl_ok(g->ctx);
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
    const graph_state before = g->now;
    unsigned best = 0;
    double least = INFINITY;
    for (unsigned choice = 0; choice < 2 * RULES && pl_ok(g->ctx); choice += 2 - has_modes) {
      apply(m, keys + choice / 2 * stride, choice % 2);
      if (pl_settle(g, least) && pl_energy_of(g) < least) {
        least = pl_energy_of(g);
        best = choice;
      }
      pl_undo(g, before);
      pl_restore_list(s, g);
    }
    if (pl_ok(g->ctx)) apply(m, keys + best / 2 * stride, best % 2);
  }
  pl_free(g->ctx, keys);
}
