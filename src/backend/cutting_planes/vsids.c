#include "backend/cutting_planes/vsids.h"

#include "base/heap.h"

// MiniSat's values. Activities are scaled down long before a double overflows.
static const double decay = 0.95, rescale_from = 1e100;

static bool is_more_active(const void *keys, uint32_t a, uint32_t b) {
  const variable_state *const states = keys;
  return states[a].activity > states[b].activity;
}

static inline heap candidates(pb_solver *s) {
  return (heap){&s->heap, is_more_active, s->states.at, s->heap_places.at};
}

void pl_vsids_insert(pb_solver *s, uint32_t v) {
  if (!s->heap_places.at[v]) pl_heap_push(s->ctx, candidates(s), v);
}

void pl_vsids_bump(pb_solver *s, uint32_t v) {
  variable_state *const state = &s->states.at[v];
  if (state->bumped_at == s->conflicts) return;
  state->bumped_at = s->conflicts;
  state->activity += s->bump;
  if (s->heap_places.at[v]) pl_heap_sift_up(candidates(s), s->heap_places.at[v] - 1, v);
  s->work += 2;
}

void pl_vsids_decay(pb_solver *s) {
  s->bump /= decay;
  if (s->bump < rescale_from) return;
  s->bump /= rescale_from;
  for (uint32_t v = 1; v <= s->variables; v++) s->states.at[v].activity /= rescale_from;
}

uint32_t pl_vsids_pick(pb_solver *s) {
  // The trail's size is tested because emptying the heap would cost more than the propagation did.
  while (s->trail.size < s->variables) {
    const uint32_t last = LAST(s->heap), top = pl_heap_pop(candidates(s));
    for (uint32_t place = s->heap_places.at[last]; place > 1; place /= 2) s->work++;
    if (pl_pb_open(s, pl_positive(top))) return top;
  }
  return 0;
}
