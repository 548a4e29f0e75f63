#include "local/schedule/list.h"

static void put(schedule *s, uint32_t position, uint32_t a) {
  s->list[position] = a;
  s->position[a] = position;
}

static bool is_machine(const schedule_resource *r) {
  return r->kind == RESOURCE_SEQUENCE || r->profile.capacity == 1;
}

// Returns whether the activity moves, because it does anyway or because it shares a machine with
// one that does. If so, it marks its own machines.
static bool follows_on_machine(schedule *s, invariant_graph *g, uint32_t a, bool moves) {
  const scheduled_task *const first = s->tasks + s->activities[a].first_task,
                              *const end = s->tasks + s->activities[a + 1].first_task;
  for (const scheduled_task *t = first; t < end && !moves; t++)
    moves = s->resources[t->resource].marked_in == s->shifts && pl_expression_value(g, t->present);
  for (const scheduled_task *t = first; t < end && moves; t++)
    if (is_machine(&s->resources[t->resource]) && pl_expression_value(g, t->present))
      s->resources[t->resource].marked_in = s->shifts;
  g->steps += (uint64_t)(end - first) / 2;
  return moves;
}

// An activity moves if `reach` marks it. Those that move wait in `keys` while the others close up.
void pl_shift_activity(schedule *s, invariant_graph *g, uint32_t a, uint32_t position) {
  const uint32_t from = s->position[a], first = MIN(from, position), last = MAX(from, position);
  if (first == last) return;
  const bool is_earlier = position < from;
  const uint32_t step = is_earlier ? UINT32_MAX : 1;
  for (uint32_t i = first; i <= last; i++) s->reach[s->list[i]] = s->list[i] == a;

  uint32_t moving = 0, free = from;
  s->shifts++;
  for (uint32_t i = from; i != position + step; i += step) {
    const uint32_t own = s->list[i];
    if (own != a && i != position) s->reach[own] = follows_on_machine(s, g, own, s->reach[own]);
    if (!s->reach[own]) {
      put(s, free, own);
      free += step;
      continue;
    }
    const activity *const x = &s->activities[own];
    const schedule_arc *const arcs =
        is_earlier ? s->arcs_in + x->first_in : s->arcs_out + x->first_out;
    const uint32_t count = is_earlier ? x[1].first_in - x->first_in : x[1].first_out - x->first_out;
    for (uint32_t k = 0; k < count; k++) s->reach[arcs[k].other] = true;
    s->keys[moving++].value = own;
    g->steps += count / 2;
  }
  for (uint32_t i = 0; i < moving; i++, free += step) put(s, free, (uint32_t)s->keys[i].value);
  g->steps += (last - first) / 2;
  s->is_reordered = true;
  pl_touch_schedule(s, g, first);
}

// The sort is stable, and no activity gets an earlier key than its predecessors have. Returns the
// first position that has changed.
static uint32_t sort_by_times(schedule *s, invariant_graph *g) {
  for (uint32_t i = 0; i < s->count; i++) {
    const uint32_t a = s->list[i];
    for (uint32_t k = s->activities[a].first_in; k < s->activities[a + 1].first_in; k++)
      if (s->arcs_in[k].other) s->times[a] = MAX(s->times[a], s->times[s->arcs_in[k].other]);
    s->keys[i] = (keyed){pl_signed_key(s->times[a]), a};
  }
  pl_sort_within(g->ctx, s->keys, s->count);
  uint32_t first = s->count;
  for (uint32_t i = s->count; i-- && pl_ok(g->ctx);) {
    if (s->list[i] != s->keys[i].value) first = i;
    put(s, i, (uint32_t)s->keys[i].value);
  }
  g->steps += 2 * (uint64_t)s->count + s->activities[s->count + 1].first_in / 2;
  return first;
}

void pl_sort_list(schedule *s, invariant_graph *g) {
  s->is_reordered = true;
  pl_touch_schedule(s, g, sort_by_times(s, g));
}

// Boxes keep their order, because it holds more than their positions do, such as "large first". So
// do the events of a reservoir, since a task that starts first may need one that starts later to
// make room.
void pl_accept_list(schedule *s, invariant_graph *g) {
  if (s->first_decoded == s->count && !s->is_reordered) return;
  for (uint32_t i = s->first_decoded; i < s->count; i++)
    s->accepted_causes[s->list[i]] = s->causes[s->list[i]];
  for (uint32_t a = 1; a <= s->count; a++) s->times[a] = pl_start_of(s, g, a);
  if (!s->has_boxes && !s->has_reservoirs) sort_by_times(s, g);
  memcpy(s->accepted_list, s->list, s->count * sizeof *s->list);
  s->is_reordered = false;
  s->first_changed = s->first_decoded = s->count;
}

void pl_restore_list(schedule *s, invariant_graph *g) {
  for (uint32_t i = 0; s->is_reordered && i < s->count; i++) put(s, i, s->accepted_list[i]);
  g->steps += s->is_reordered ? s->count / 4 : 0;
  s->is_reordered = false;
  s->first_changed = s->first_decoded = s->count;
}
