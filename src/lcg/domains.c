#include "lcg/domains.h"

#include <string.h>

enum { MAX_CHANGES = 1 << 29 }; // so that an index fits a cause

static bool contradict(theory *t, cause why, view_bound holding) {
  t->clash = why;
  t->clashed = holding;
  t->refuted |= !t->levels.size;
  return false;
}

bool pl_clash(theory *t, cause why) { return contradict(t, why, (view_bound){VIEW_ZERO, 0}); }

// The trail has room for every variable.
bool pl_imply(theory *t, lit l, cause why) {
  if (pl_is_known(t, l)) return true;
  if (pl_is_refuted(t, l)) return contradict(t, why, pl_holding(pl_not(l)));
  boolean *const b = &t->booleans.at[pl_variable(l)];
  b->before = pl_now_in(t);
  b->why = why;
  t->is_true.at[l] = 1;
  assert(t->trail.size < t->trail.capacity);
  t->trail.at[t->trail.size++] = l;
  return true;
}

bool pl_raise_strictly(theory *t, view v, wide least, cause why) {
  assert(least > pl_least(t, v));
  if (least > pl_most(t, v))
    return contradict(t, why, (view_bound){pl_mirror(v), pl_least(t, pl_mirror(v))});

  view_state *const s = &t->sides.at[v];
  const change made = {(uint64_t)least, pl_least(t, v), v, why, (uint32_t)t->trail.size};
  if (t->changes.size >= MAX_CHANGES) return pl_fail_memory(t->ctx);
  if (!RESERVE_IN(t->ctx, t->lists, s->history, s->history.size + 1) ||
      !PUSH(t->ctx, t->changes, made))
    return false;
  s->history.at[s->history.size++] = (uint32_t)t->changes.size - 1;
  t->least.at[v] = made.least;
  return true;
}

bool pl_establish(theory *t, view_bound b, cause why) {
  if (!pl_is_literal(b.of)) return pl_raise(t, b.of, b.least, why);
  return !b.least || pl_imply(t, pl_literal_in(b.of), why);
}

cause pl_record(theory *t, size_t first) {
  if (!PUSH(t->ctx, t->records, (record){first, t->recorded.size - first})) return BY_FACT;
  return pl_cause(BY_RECORD, t->records.size - 1);
}

void pl_wake(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  if (!c->queued) c->queued = PUSH(t->ctx, t->queues[c->priority].waiting, index);
}

bool pl_know_literal(theory *t, lit l) {
  const size_t count = (size_t)pl_variable(l) + 1;
  return count <= t->booleans.size ||
         (EXTEND(t->ctx, t->is_true, 2 * count) && EXTEND(t->ctx, t->in_clause, count) &&
          RESERVE(t->ctx, t->trail, count) && EXTEND(t->ctx, t->booleans, count));
}

void pl_watch(theory *t, lit l, uint32_t index, uint32_t tag) {
  if (!pl_know_literal(t, l)) return;
  uint32_t *const first = &t->booleans.at[pl_variable(l)].watchers[pl_negated(l)];
  if (PUSH(t->ctx, t->watchers, (watcher){index, *first, tag})) *first = (uint32_t)t->watchers.size;
}

void pl_wake_on(theory *t, lit l, uint32_t index, uint32_t tag) {
  if (pl_variable(l)) pl_watch(t, l, index, tag);
}

void pl_wake_on_rise(theory *t, view v, uint32_t index, uint32_t tag) {
  if (pl_variable(v)) PUSH_IN(t->ctx, t->lists, t->sides.at[v].uses, (use){index, tag, 0});
}

size_t pl_threshold_from(const domain *d, uint64_t bound) {
  size_t low = 0;
  for (size_t left = d->thresholds.size + 1; left > 1; left -= left / 2)
    low += d->thresholds.at[low + left / 2 - 1].bound < bound ? left / 2 : 0;
  return low;
}

void pl_add_threshold(theory *t, uint32_t index) {
  const bound_link k = t->own.links.at[index];
  domain *const d = &t->domains.at[k.variable];
  const size_t place = pl_threshold_from(d, k.bound), later = d->thresholds.size - place;
  if (!PUSH_IN(t->ctx, t->lists, d->thresholds, (threshold){0})) return;
  memmove(d->thresholds.at + place + 1, d->thresholds.at + place, later * sizeof(threshold));
  d->thresholds.at[place] = (threshold){k.bound, k.literal, index};
  pl_tick_within(t->ctx, 3 + later / 16);
}

view_bound pl_meaning(const theory *t, bound_link k, lit l) {
  const view v = pl_positive(k.variable);
  assert(pl_variable(l) == pl_variable(k.literal));
  return l == k.literal ? (view_bound){v, k.bound}
                        : (view_bound){pl_mirror(v), t->width.at[v] - k.bound + 1};
}
