// Moves on the activity list, and on modes and release times.
#include "local/moves/mover.h"
#include "local/schedule/list.h"

#include <math.h>

// More activities than this that are connected by arcs are a project, and do not move as one.
enum { LARGEST_JOB = 32 };

static schedule *schedule_of(const mover *m) { return m->model->schedule; }

// Lists the critical path back from the activity: each entry is an activity with its cause.
static void list_critical_path(mover *m, uint32_t a) {
  const schedule *const s = schedule_of(m);
  m->order.size = 0;
  while (a && m->order.size < s->count &&
         PUSH(m->graph->ctx, m->order, (keyed){a, s->accepted_causes[a]}))
    a = s->accepted_causes[a] / 2;
  m->graph->steps += m->order.size;
}

static bool waits_for_resource(const mover *m, size_t i) {
  return i + 1 < m->order.size && m->order.at[i].value % 2;
}

// A *block* is a part of the critical path on which each activity waits for a resource. Only a new
// order within one can shorten the path, and mostly one that changes an end of the block (Nowicki
// and Smutnicki, 1996; Balas and Vazacopoulos, 1998).
static bool reorder_block(mover *m, target t) {
  schedule *const s = schedule_of(m);
  list_critical_path(m, t.decision->owner);
  size_t chosen = 0, seen = 0;
  for (size_t i = 0; i < m->order.size; i++)
    if (waits_for_resource(m, i) && !pl_draw(m, ++seen)) chosen = i;
  if (!seen) return false;

  size_t later = chosen, earlier = chosen + 1;
  const uint32_t reach = pl_draw(m, 3);
  while (reach == 1 && later && waits_for_resource(m, later - 1)) later--;
  while (reach == 2 && waits_for_resource(m, earlier)) earlier++;
  const uint32_t a = (uint32_t)m->order.at[later].key, b = (uint32_t)m->order.at[earlier].key;
  if (s->position[a] < s->position[b]) return false;
  if (pl_draw(m, 2))
    pl_shift_activity(s, m->graph, a, s->position[b]);
  else
    pl_shift_activity(s, m->graph, b, s->position[a]);
  return true;
}

// Returns the target itself, or some activity on its critical path.
static uint32_t critical_activity(mover *m, target t) {
  if (t.change >= 0 || pl_draw(m, 4) == 0) return t.decision->owner;
  list_critical_path(m, t.decision->owner);
  return m->order.size ? (uint32_t)m->order.at[pl_draw(m, m->order.size)].key : t.decision->owner;
}

static uint32_t position_near(mover *m, uint32_t from, bool is_earlier) {
  const uint32_t room = is_earlier ? from : schedule_of(m)->count - 1 - from;
  const uint32_t distance = !room           ? 0
                            : pl_draw(m, 2) ? (uint32_t)pl_draw_scale(m, room)
                                            : 1 + pl_draw(m, room);
  return is_earlier ? from - distance : from + distance;
}

static bool shift(mover *m, target t) {
  schedule *const s = schedule_of(m);
  const uint32_t a = critical_activity(m, t);
  const uint32_t to = position_near(m, s->position[a], t.change ? t.change < 0 : pl_draw(m, 2));
  const bool moves = to != s->position[a];
  pl_shift_activity(s, m->graph, a, to);
  return moves;
}

static bool swap(mover *m, target t) {
  schedule *const s = schedule_of(m);
  const uint32_t a = critical_activity(m, t), from = s->position[a];
  const uint32_t to = position_near(m, from, t.change ? t.change < 0 : pl_draw(m, 2)),
                 b = s->list[to];
  pl_shift_activity(s, m->graph, a, to);
  pl_shift_activity(s, m->graph, b, from);
  return a != b;
}

// Double justification (Valls, Ballestín and Quintanilla, 2005) packs the schedule towards its end
// and then back towards its start, which closes gaps.
static bool justify(mover *m) {
  schedule *const s = schedule_of(m);
  if (s->has_boxes || !pl_settle(m->graph, INFINITY)) return false;
  pl_schedule_backwards(s, m->graph, true);
  pl_sort_list(s, m->graph);
  return true;
}

static bool shift_and_justify(mover *m, target t) { return shift(m, t) && justify(m); }

static mode_rule any_rule(mover *m, bool must_change) {
  return (mode_rule){(int64_t)pl_draw_scale(m, MOST_LENGTH_WEIGHT), must_change, pl_draw(m, 2)};
}

// Adds `delay` to the `times` of the activity's *job*, which is what the arcs connect it to.
// Returns false if that is too large to be one. `reach` marks the activities that have been
// delayed.
static bool delay_job(mover *m, uint32_t a, int64_t delay) {
  schedule *const s = schedule_of(m);
  uint32_t job[LARGEST_JOB] = {a};
  if (s->reach[a]) return false;
  s->reach[a] = true;
  for (size_t i = 0, size = 1; i < size; i++) {
    const activity *const own = &s->activities[job[i]];
    const uint32_t in = own[1].first_in - own->first_in,
                   all = in + own[1].first_out - own->first_out;
    s->times[job[i]] += delay;
    for (uint32_t k = 0; k < all; k++) {
      const uint32_t other =
          k < in ? s->arcs_in[own->first_in + k].other : s->arcs_out[own->first_out + k - in].other;
      if (!other || s->reach[other]) continue;
      if (size == LARGEST_JOB) return false;
      s->reach[job[size++] = other] = true;
    }
  }
  return true;
}

// A whole job moves in time, and the job whose place it takes may move the other way.
static bool shift_job(mover *m, target t) {
  schedule *const s = schedule_of(m);
  invariant_graph *const g = m->graph;
  const uint32_t a = t.decision->owner;
  const uint32_t b =
      s->list[position_near(m, s->position[a], t.change ? t.change < 0 : pl_draw(m, 2))];
  const int64_t delay = pl_start_of(s, g, b) - pl_start_of(s, g, a);
  for (uint32_t i = 1; i <= s->count; i++) {
    s->times[i] = pl_start_of(s, g, i);
    s->reach[i] = false;
  }
  g->steps += s->count / 2;
  if (!delay || s->has_boxes || !delay_job(m, a, delay - (delay < 0)) ||
      (pl_draw(m, 2) && !delay_job(m, b, -delay)))
    return false;
  pl_sort_list(s, g);
  if (s->activities[a].mode && pl_draw(m, 2))
    pl_choose_modes(s, g, s->first_changed, s->count, any_rule(m, false));
  return true;
}

// An activity gets its best other mode. It may first move forward in the list, to have more choice.
static bool reassign(mover *m, target t) {
  schedule *const s = schedule_of(m);
  const uint32_t a = critical_activity(m, t);
  if (!s->activities[a].mode) return false;
  if (pl_draw(m, 2)) {
    uint32_t earliest = 0;
    for (uint32_t i = s->activities[a].first_in; i < s->activities[a + 1].first_in; i++)
      if (s->arcs_in[i].other) earliest = MAX(earliest, s->position[s->arcs_in[i].other] + 1);
    pl_shift_activity(s, m->graph, a, earliest + pl_draw(m, s->position[a] - earliest + 1));
  }
  pl_choose_modes(s, m->graph, s->position[a], s->position[a] + 1, any_rule(m, true));
  return true;
}

static bool change_mode(mover *m, target t) {
  const uint32_t mode = schedule_of(m)->activities[critical_activity(m, t)].mode;
  return mode && pl_value_moves[0].make(m, (target){&m->model->decisions.at[mode - 1]});
}

// An activity moves, and the modes are chosen again for a stretch of the list from there on.
static bool shift_and_reassign(mover *m, target t) {
  schedule *const s = schedule_of(m);
  if (!s->activities[t.decision->owner].mode || !(pl_draw(m, 2) ? shift : swap)(m, t)) return false;
  const uint32_t first = s->first_changed, left = s->count - first;
  if (left)
    pl_choose_modes(s, m->graph, first,
                    pl_draw(m, 2) ? s->count : first + (uint32_t)pl_draw_scale(m, left),
                    any_rule(m, false));
  return true;
}

// The activity gets a release time, and the place in the list that goes with it.
static bool release(mover *m, target t) {
  schedule *const s = schedule_of(m);
  invariant_graph *const g = m->graph;
  const uint32_t a = t.decision->owner, source = s->activities[a].releases[t.decision->place];
  const decision *const d = t.decision;
  if (!(g->details.at[d->source].polarity & GAINS_BY_RISING) || d->count < 2) return false;
  const int64_t distance = (int64_t)pl_draw_scale(m, (uint64_t)(d->most - d->least));
  const int64_t change = t.change && pl_draw(m, 2)                   ? t.change
                         : (t.change ? t.change < 0 : pl_draw(m, 2)) ? -distance
                                                                     : distance;
  const int64_t time = pl_nearest_value(d, pl_value_of(m, d) + change);
  pl_assign_source(g, source, time);
  pl_touch_schedule(s, g, s->position[a]);
  if (d->place || !pl_draw(m, 4)) return true;

  uint32_t to = s->position[a];
  while (to &&
         pl_start_of(s, g, s->list[to - 1]) + pl_activity_length(s, g, s->list[to - 1]) > time)
    to--;
  while (change > 0 && to + 1 < s->count && pl_start_of(s, g, s->list[to + 1]) < time) to++;
  pl_shift_activity(s, g, a, to);
  return true;
}

bool pl_justify_right(mover *m) {
  schedule *const s = schedule_of(m);
  invariant_graph *const g = m->graph;
  if (s->has_boxes || !s->gains_by_waiting) return false;
  pl_schedule_backwards(s, g, false);
  for (uint32_t a = 1; a <= s->count && pl_ok(g->ctx); a++) {
    const decision *const d = &s->activities[a].coordinates[0];
    if (g->details.at[d->source].polarity & GAINS_BY_RISING)
      pl_assign_source(g, s->activities[a].releases[0], MIN(MAX(s->times[a], d->least), d->most));
  }
  pl_sort_list(s, g);
  pl_touch_schedule(s, g, 0);
  return true;
}

static bool release_and_justify(mover *m, target t) {
  return release(m, t) && pl_settle(m->graph, INFINITY) && pl_justify_right(m);
}

const move_kind pl_schedule_moves[SCHEDULE_MOVES] = {{DECISION_START, release_and_justify},
                                                     {DECISION_START, reorder_block},
                                                     {DECISION_START, shift},
                                                     {DECISION_START, swap},
                                                     {DECISION_START, shift_and_justify},
                                                     {DECISION_START, reassign},
                                                     {DECISION_START, change_mode},
                                                     {DECISION_START, shift_and_reassign},
                                                     {DECISION_START, release},
                                                     {DECISION_START, shift_job}};
