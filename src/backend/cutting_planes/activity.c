#include "backend/cutting_planes/activity.h"

// MiniSat's values. Activities are scaled down long before a double overflows.
static const double decay = 0.95, rescale_from = 1e100;

static double activity_at(const planes *s, size_t place) {
  return s->states.at[s->heap.at[place]].activity;
}

static void put(planes *s, size_t place, uint32_t v) {
  s->heap.at[place] = v;
  s->states.at[v].heap_place = (uint32_t)place + 1;
}

static void sift_up(planes *s, size_t place, uint32_t v) {
  for (; place && activity_at(s, (place - 1) / 2) < s->states.at[v].activity;
       place = (place - 1) / 2)
    put(s, place, s->heap.at[(place - 1) / 2]);
  put(s, place, v);
}

static void sift_down(planes *s, uint32_t v) {
  size_t place = 0;
  for (size_t child = 1; child < s->heap.size; child = 2 * place + 1) {
    child += child + 1 < s->heap.size && activity_at(s, child + 1) > activity_at(s, child);
    if (activity_at(s, child) <= s->states.at[v].activity) break;
    put(s, place, s->heap.at[child]);
    place = child;
    s->work++;
  }
  put(s, place, v);
}

void pl_activity_enlist(planes *s, uint32_t v) {
  if (s->states.at[v].heap_place) return;
  assert(s->heap.size < s->heap.capacity);
  sift_up(s, s->heap.size++, v);
}

void pl_activity_bump(planes *s, uint32_t v) {
  variable_state *const state = &s->states.at[v];
  if (state->bumped_at == s->conflicts) return;
  state->bumped_at = s->conflicts;
  state->activity += s->bump;
  if (state->heap_place) sift_up(s, state->heap_place - 1, v);
  s->work += 2;
}

void pl_activity_decay(planes *s) {
  s->bump /= decay;
  if (s->bump < rescale_from) return;
  s->bump /= rescale_from;
  for (uint32_t v = 1; v <= s->variables; v++) s->states.at[v].activity /= rescale_from;
}

uint32_t pl_activity_pick(planes *s) {
  // Emptying the heap would take longer than the propagation that filled the trail.
  while (s->trail.size < s->variables) {
    const uint32_t top = s->heap.at[0], last = POP(s->heap);
    if (s->heap.size) sift_down(s, last);
    s->states.at[top].heap_place = 0;
    if (pl_plane_open(s, pl_positive(top))) return top;
  }
  return 0;
}
