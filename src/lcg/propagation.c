// The propagation loop takes the cheapest work first: literals, then bounds with their bound
// literals and precedences, then one propagator at a time by priority, and last the advisor.
#include "lcg/cycles.h"

enum {
  // A view often rises a few times in a round, as longer paths overtake shorter ones. The search
  // for a cycle starts at this many rises, and is repeated at each doubling.
  SUSPICIOUS = 8,
  // Further rises are not propagated, which bounds the trail by a multiple of the variables.
  MAX_RISES = 64,
};

uint32_t pl_theory_variables(const theory *t) { return (uint32_t)t->booleans.size - 1; }

void pl_theory_tell(theory *t, lit l) {
  if (pl_know_literal(t, l)) pl_imply(t, l, BY_FACT);
}

lit_list pl_theory_trail(const theory *t) { return (lit_list){t->trail.at, t->trail.size}; }

void pl_theory_open_level(theory *t) {
  assert(t->levels.size || !t->changes.size || !pl_ok(t->ctx));
  PUSH(t->ctx, t->levels, (level_start){pl_now_in(t), t->records.size, t->saved.size});
  t->round++;
}

static void clear_queue(theory *t, constraint_queue *q) {
  while (q->waiting.size > q->head) t->propagators.at[POP(q->waiting)].queued = false;
  q->waiting.size = q->head = 0;
}

static void undo_change(theory *t) {
  const change c = POP(t->changes);
  view_state *const s = &t->sides.at[c.of];
  if (!t->follows_targets && pl_is_settled(t, c.of)) {
    domain *const d = &t->domains.at[pl_variable(c.of)];
    d->target = pl_least(t, pl_positive(pl_variable(c.of)));
  }

  t->least.at[c.of] = c.before;
  s->history.size--;
  if (t->changes.size >= t->seen.changes) return;
  for (const use *u = s->uses.at; s->uses.size && u < s->uses.at + s->uses.size; u++)
    t->propagators.at[u->constraint].slack += (wide)u->weight * (c.least - c.before);
}

static void forget_records(theory *t, size_t kept) {
  if (kept < t->records.size) t->recorded.size = t->records.at[kept].first;
  t->records.size = kept;
}

void pl_theory_backtrack(theory *t, size_t level) {
  if (level >= t->levels.size) return;
  const level_start back = t->levels.at[level];
  while (t->changes.size > back.start.changes) {
    undo_change(t);
    pl_tick_within(t->ctx, t->changes.size % 2); // half a unit for each
  }
  while (t->trail.size > back.start.literals) t->is_true.at[POP(t->trail)] = 0;
  for (; t->saved.size > back.saved; t->saved.size--) *LAST(t->saved).slot = LAST(t->saved).before;

  forget_records(t, back.records);
  for (size_t i = 0; i < PRIORITIES; i++) clear_queue(t, &t->queues[i]);
  t->levels.size = level;
  t->seen = back.start;
  t->backtracks++;
  t->round++;
}

// Delivers an event, and returns whether the propagator is to be queued.
static inline bool notify(theory *t, uint32_t index, uint32_t tag) {
  return tag == NO_TAG || pl_kind_of(&t->propagators.at[index].constraint)->notify(t, index, tag);
}

static bool follow_literal(theory *t, lit l) {
  const cause why = pl_cause(BY_LITERAL, l);
  for (uint32_t next = t->booleans.at[pl_variable(l)].watchers[pl_negated(l)]; next;) {
    const watcher w = t->watchers.at[next - 1];
    next = w.next;
    if (w.tag != OF_LINK) {
      if (notify(t, w.index, w.tag)) pl_wake(t, w.index);
      continue;
    }
    const view_bound b = pl_meaning(t, t->own.links.at[w.index], l);
    if (!pl_raise(t, b.of, b.least, why)) return false;
  }

  for (size_t i = 0; l == t->supposition && i < t->supposed.size; i++)
    if (!pl_establish(t, t->supposed.at[i], why)) return false;
  return true;
}

static bool pass_thresholds(theory *t, const change *c) {
  const domain *const d = &t->domains.at[pl_variable(c->of)];
  const bool falls = pl_negated(c->of);
  const uint64_t width = t->width.at[c->of];
  const uint64_t from = falls ? width - c->least : c->before;
  const uint64_t to = falls ? width - c->before : c->least;
  for (size_t i = pl_threshold_from(d, from + 1);
       i < d->thresholds.size && d->thresholds.at[i].bound <= to; i++) {
    const threshold passed = d->thresholds.at[i];
    if (!pl_imply(t, pl_flip_if(passed.literal, falls), pl_cause(BY_LINK, passed.link)))
      return false;
  }
  return true;
}

static bool follow_arcs(theory *t, const view_state *s, uint64_t least) {
  for (const arc *a = s->arcs.at; s->arcs.size && a < s->arcs.at + s->arcs.size; a++) {
    if (pl_is_refuted(t, a->condition)) continue;
    const cause why = pl_cause(BY_CONSTRAINT, a->constraint);
    if (least > a->most || pl_least(t, a->other) > a->most - least) {
      if (!pl_imply(t, pl_not(a->condition), why)) return false;
    } else if (pl_is_known(t, a->condition) && pl_most(t, a->other) > a->most - least) {
      if (!pl_cap(t, a->other, a->most - least, why)) return false;
    }
  }
  return true;
}

static bool follow_change(theory *t, uint32_t at) {
  const change c = t->changes.at[at];
  view_state *const s = &t->sides.at[c.of];
  const bool is_latest = pl_least(t, c.of) == c.least;
  s->rises = (s->round == t->round ? s->rises : 0) + is_latest;
  s->round = t->round;
  t->cycle_credit++;
  if (!t->levels.size) s->root = c.least;

  const bool slow_rounds = s->rises > MAX_RISES;

  for (const use *u = s->uses.at; s->uses.size && u < s->uses.at + s->uses.size; u++) {
    propagator *const k = &t->propagators.at[u->constraint];
    k->slack -= (wide)u->weight * (c.least - c.before);
    if (k->slack < k->widest && notify(t, u->constraint, u->tag) && !slow_rounds &&
        (k->slack < 0 || pl_is_known(t, k->constraint.condition)))
      pl_wake(t, u->constraint);
  }
  pl_tick_within(t->ctx, 2 + (s->uses.size + s->arcs.size) / 3);
  if (!pass_thresholds(t, &c)) return false;

  if (is_latest && slow_rounds) pl_note_step(t, c.least - c.before, pl_most(t, c.of) - c.least);
  if (!is_latest || slow_rounds) return true;
  const bool is_suspicious = s->rises >= SUSPICIOUS && !(s->rises & (s->rises - 1));
  return (!is_suspicious || pl_break_cycle(t, at)) && follow_arcs(t, s, c.least);
}

static constraint_queue *first_queue(theory *t) {
  for (size_t i = 0; i < PRIORITIES; i++)
    if (t->queues[i].waiting.size) return &t->queues[i];
  return NULL;
}

// A precedence does not maintain its slack, so it is computed here.
static bool run_constraint(theory *t, constraint_queue *q) {
  const uint32_t index = q->waiting.at[q->head++];
  propagator *const c = &t->propagators.at[index];
  c->queued = false;
  if (q->head == q->waiting.size) clear_queue(t, q);

  if (c->is_arc) {
    const linear_term *const p = pl_linear_terms(t, &c->constraint);
    c->slack = c->constraint.most - pl_least(t, p[0].of) - pl_least(t, p[1].of);
  }
  return pl_kind_of(&c->constraint)->propagate(t, index);
}

// What holds at level 0 is never explained, so it needs no trail.
static void forget_root_changes(theory *t) {
  while (t->changes.size) t->sides.at[POP(t->changes).of].history.size = 0;
  t->seen.changes = 0;
  forget_records(t, 0);
  t->round++;
}

// Stops at a fixpoint, or once the solver has literals to propagate and only constraints are left.
static bool propagate_own(theory *t, size_t told) {
  for (bool consistent = true; pl_tick(t->ctx, 1);) {
    if (t->seen.literals < t->trail.size)
      consistent = follow_literal(t, t->trail.at[t->seen.literals++]);
    else if (t->seen.changes < t->changes.size)
      consistent = follow_change(t, t->seen.changes++);
    else if (t->trail.size == told && first_queue(t))
      consistent = run_constraint(t, first_queue(t));
    else
      return true;
    if (!consistent) return false;
  }
  return true;
}

bool pl_theory_propagate(theory *t) {
  const size_t told = t->trail.size;
  while (!t->refuted && propagate_own(t, told)) {
    if (t->trail.size > told || !pl_ok(t->ctx)) return true;
    if (!t->levels.size) forget_root_changes(t);
    if (!t->advisor) return true;

    const size_t changes = t->changes.size;
    if (!t->advisor->propagate(t->advisor)) return false;
    if (t->changes.size == changes) return true;
  }
  return false;
}

bool pl_theory_is_outdated(const theory *t) {
  return (t->watched && *t->watched != t->expected) || pl_work_done(t->ctx) >= t->work_limit ||
         t->slow_rounds >= t->slow_round_limit;
}

bool pl_theory_allows_restart(const theory *t) { return !t->advisor || !t->advisor->is_deciding; }

bool pl_theory_is_focused(const theory *t) { return t->is_focused; }
