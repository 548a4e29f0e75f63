// Conflict analysis by division. The conflict constraint starts as the violated constraint. For
// each of its false literals, latest first, the reason is divided until it has no slack, and added
// so that the literal cancels. So the conflict constraint stays violated. With x false, 2x + y + z
// >= 2 implies y; adding it to ~y + ~z >= 1 cancels y and z at once, and leaves x >= 1.
#include "backend/cutting_planes/analysis.h"

#include "backend/cutting_planes/conflict.h"
#include "backend/cutting_planes/vsids.h"
#include "backend/cutting_planes/watches.h"

enum {
  // A conflict constraint with a weight wider than WIDEST_BITS is divided down to NARROWED_BITS.
  // The next products then fit a `wide`, and the total of a learnt row stays below LARGEST_ROW.
  WIDEST_BITS = 32,
  NARROWED_BITS = 24,
  // A longer constraint, such as a bound on the cost, is weakened to its false terms. Otherwise
  // every row that is learnt from it would be as long.
  LONGEST_WHOLE = 1000,
};

// Adds `factor` times the constraint divided by `divisor`, rounded as in `pl_conflict_divide`.
static void add_divided(pb_solver *s, pb_constraint *p, int64_t divisor, wide factor) {
  int64_t degree = p->degree;
  for (const pb_term *t = p->terms; t < p->terms + p->size; t++) {
    int64_t weight = t->weight;
    if (pl_pb_false(s, t->literal)) {
      pl_vsids_bump(s, pl_variable(t->literal));
      if (divisor > 1) weight = (weight - 1) / divisor + 1;
    } else {
      const bool cancels = pl_conflict_weight(&s->conflict, pl_not(t->literal)) > 0;
      if (p->size > LONGEST_WHOLE && !cancels) weight = 0;
      if (divisor > 1) weight /= divisor;
      degree -= t->weight - weight * divisor;
    }
    if (weight) pl_conflict_add(s, t->literal, factor * weight);
  }
  assert(degree > 0 && divisor > 0);
  s->conflict.degree += factor * ((degree - 1) / divisor + 1);
  p->used_at = s->conflicts;
  s->work += 4 + 2 * (size_t)p->size;
}

static void limit_weights(pb_solver *s) {
  const wide largest = pl_conflict_saturate(s);
  if (largest >> WIDEST_BITS) {
    pl_conflict_divide(s, largest >> NARROWED_BITS);
    pl_conflict_saturate(s);
  }
}

static bool is_false_by(const pb_solver *s, lit l, size_t level) {
  return pl_pb_false(s, l) && pl_state_of(s, l)->level <= level;
}

// Returns the slack of the conflict constraint under the assignments up to `level`.
static wide slack_at(pb_solver *s, size_t level) {
  const conflict_constraint *const d = &s->conflict;
  wide slack = -d->degree;
  for (size_t i = 0; i < d->variables.size; i++) {
    const lit l = pl_conflict_literal(d, d->variables.at[i]);
    if (!is_false_by(s, l, level)) slack += pl_conflict_weight(d, l);
  }
  s->work += d->variables.size;
  return slack;
}

static int64_t weight_in(const pb_constraint *p, lit l) {
  const pb_term *t = p->terms;
  while (t->literal != l) t++;
  return t->weight;
}

// Resolves on the last level. Returns the literal that the conflict constraint would have implied a
// level earlier, or LIT_FALSE if it is already violated there.
static lit resolve_level(pb_solver *s) {
  const size_t before = s->level_starts.size - 1;
  for (wide slack = slack_at(s, before); slack >= 0 && pl_pb_tick(s); pl_pb_undo(s)) {
    const lit l = LAST(s->trail);
    const wide weight = pl_conflict_weight(&s->conflict, pl_not(l));
    if (weight > slack) return pl_not(l);
    if (!weight) continue;

    pb_constraint *const reason = pl_state_of(s, l)->reason;
    assert(reason);
    add_divided(s, reason, weight_in(reason, l), weight);
    limit_weights(s);
    slack = slack_at(s, before);
  }
  return LIT_FALSE;
}

// Weakens away the terms that are not needed to imply `asserted`: first the light ones that are not
// false, which keeps the slack, and then light false ones while the slack allows.
static void shorten(pb_solver *s, lit asserted) {
  conflict_constraint *const d = &s->conflict;
  const size_t level = s->level_starts.size;
  wide slack = slack_at(s, level);
  for (size_t i = 0; i < d->variables.size; i++) {
    const lit l = pl_conflict_literal(d, d->variables.at[i]);
    if (!pl_pb_false(s, l) && pl_conflict_weight(d, l) <= slack)
      pl_conflict_weaken(d, pl_variable(l));
  }
  pl_conflict_saturate(s);

  slack = slack_at(s, level);
  for (size_t i = d->variables.size; i--;) {
    const lit l = pl_conflict_literal(d, d->variables.at[i]);
    if (!pl_pb_false(s, l) || slack + pl_conflict_weight(d, l) >= pl_conflict_weight(d, asserted))
      continue;
    slack += pl_conflict_weight(d, l);
    pl_conflict_weaken(d, pl_variable(l));
  }
  pl_conflict_saturate(s);
}

static bool is_open_at(const pb_solver *s, lit l, size_t level) {
  return pl_pb_open(s, l) || pl_state_of(s, l)->level > level;
}

// Returns the first level at which the constraint propagates, and sets its LBD.
static size_t first_implying_level(pb_solver *s, pb_constraint *p) {
  int64_t slack = -p->degree;
  s->order.size = 0;
  for (const pb_term *t = p->terms; t < p->terms + p->size; t++) {
    slack += t->weight;
    if (pl_pb_false(s, t->literal))
      PUSH(s->ctx, s->order, (keyed){pl_state_of(s, t->literal)->level, (uint64_t)t->weight});
  }
  pl_sort_within(s->ctx, s->order.at, s->order.size);
  s->work += 3 * (size_t)p->size;

  size_t level = 0;
  p->lbd = 1;
  for (size_t next = 0, heaviest = 0; pl_ok(s->ctx); p->lbd++) {
    while (!is_open_at(s, p->terms[heaviest].literal, level)) heaviest++;
    if (p->terms[heaviest].weight > slack) break;
    assert(next < s->order.size);
    for (level = s->order.at[next].key; next < s->order.size && s->order.at[next].key == level;)
      slack -= (int64_t)s->order.at[next++].value;
  }
  return level;
}

void pl_pb_learn(pb_solver *s, pb_constraint *violated) {
  pl_conflict_clear(&s->conflict);
  add_divided(s, violated, 1, 1);
  limit_weights(s);
  lit asserted = LIT_FALSE;
  while (!asserted && s->level_starts.size && pl_ok(s->ctx)) {
    const size_t before = s->level_starts.size - 1;
    asserted = resolve_level(s);
    pl_pb_backtrack(s, before);
  }
  if (!pl_ok(s->ctx)) return;
  s->is_refuted = !asserted;
  if (s->is_refuted) return;

  shorten(s, asserted);
  pb_constraint *const learnt = pl_conflict_finish(s, true);
  if (!learnt) return;
  learnt->used_at = s->conflicts;
  s->learnt_terms += learnt->size;
  pl_pb_backtrack(s, first_implying_level(s, learnt));
  if (pl_ok(s->ctx)) pl_pb_attach(s, learnt);
}
