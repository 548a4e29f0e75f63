// The draft starts as the violated constraint. For each of its false literals, latest first, the
// reason is divided until it has no slack, and added so that the literal cancels. So the draft
// stays violated. With x false, 2x + y + z >= 2 implies y; the draft ~y + ~z >= 1 cancels y and z
// at once, and leaves x >= 1.
#include "backend/cutting_planes/analysis.h"

#include "backend/cutting_planes/activity.h"
#include "backend/cutting_planes/conflict.h"
#include "backend/cutting_planes/watches.h"

enum {
  // A draft with a weight past the first is divided down to the second. The products of the next
  // step then fit a `wide`, and the total of a learnt row stays below LARGEST_ROW.
  WIDEST_BITS = 32,
  NARROWED_BITS = 24,
  // A longer constraint, such as a bound on the cost, gives only its false terms. With the others
  // every row that is learnt from it would be as long.
  LONGEST_WHOLE = 1000,
};

// Adds `factor` times the constraint over `divisor`, rounded as in `pl_draft_divide`.
static void add_divided(planes *s, plane *p, int64_t divisor, wide factor) {
  int64_t degree = p->degree;
  for (const plane_term *t = p->terms; t < p->terms + p->size; t++) {
    int64_t weight = t->weight;
    if (pl_plane_false(s, t->literal)) {
      pl_activity_bump(s, pl_variable(t->literal));
      if (divisor > 1) weight = (weight - 1) / divisor + 1;
    } else {
      const bool cancels = pl_draft_weight(&s->draft, pl_not(t->literal)) > 0;
      if (p->size > LONGEST_WHOLE && !cancels) weight = 0;
      if (divisor > 1) weight /= divisor;
      degree -= t->weight - weight * divisor;
    }
    if (weight) pl_draft_add(s, t->literal, factor * weight);
  }
  assert(degree > 0);
  s->draft.degree += factor * ((degree - 1) / divisor + 1);
  p->used_at = s->conflicts;
  s->work += 4 + 2 * (size_t)p->size;
}

static void tidy(planes *s) {
  const wide largest = pl_draft_saturate(s);
  if (largest >> WIDEST_BITS) {
    pl_draft_divide(s, largest >> NARROWED_BITS);
    pl_draft_saturate(s);
  }
}

static bool is_false_by(const planes *s, lit l, size_t level) {
  return pl_plane_false(s, l) && pl_state_of(s, l)->level <= level;
}

// With the values of the levels up to that one.
static wide slack_at(planes *s, size_t level) {
  const draft *const d = &s->draft;
  wide slack = -d->degree;
  for (size_t i = 0; i < d->variables.size; i++) {
    const lit l = pl_draft_literal(d, d->variables.at[i]);
    if (!is_false_by(s, l, level)) slack += pl_draft_weight(d, l);
  }
  s->work += d->variables.size;
  return slack;
}

static int64_t weight_in(const plane *p, lit l) {
  const plane_term *t = p->terms;
  while (t->literal != l) t++;
  return t->weight;
}

// Works back along the last level. Gives the literal that the draft would have implied a level
// earlier, or LIT_FALSE if it is violated there already.
static lit resolve_level(planes *s) {
  const size_t before = s->level_starts.size - 1;
  for (wide slack = slack_at(s, before); slack >= 0 && pl_plane_tick(s); pl_plane_undo(s)) {
    const lit l = LAST(s->trail);
    const wide weight = pl_draft_weight(&s->draft, pl_not(l));
    if (weight > slack) return pl_not(l);
    if (!weight) continue;

    plane *const reason = pl_state_of(s, l)->reason;
    assert(reason);
    add_divided(s, reason, weight_in(reason, l), weight);
    tidy(s);
    slack = slack_at(s, before);
  }
  return LIT_FALSE;
}

// Drops terms that play no part in implying `asserted`: the light ones that are not false, which
// leaves the slack as it is, and then light false ones for as long as the slack allows.
static void shorten(planes *s, lit asserted) {
  draft *const d = &s->draft;
  const size_t level = s->level_starts.size;
  wide slack = slack_at(s, level);
  for (size_t i = 0; i < d->variables.size; i++) {
    const lit l = pl_draft_literal(d, d->variables.at[i]);
    if (!pl_plane_false(s, l) && pl_draft_weight(d, l) <= slack) pl_draft_weaken(d, pl_variable(l));
  }
  pl_draft_saturate(s);

  slack = slack_at(s, level);
  for (size_t i = d->variables.size; i--;) {
    const lit l = pl_draft_literal(d, d->variables.at[i]);
    if (!pl_plane_false(s, l) || slack + pl_draft_weight(d, l) >= pl_draft_weight(d, asserted))
      continue;
    slack += pl_draft_weight(d, l);
    pl_draft_weaken(d, pl_variable(l));
  }
  pl_draft_saturate(s);
}

static bool is_open_at(const planes *s, lit l, size_t level) {
  return pl_plane_open(s, l) || pl_state_of(s, l)->level > level;
}

// Gives the first level at which the constraint implies something, and sets its glue.
static size_t first_implying_level(planes *s, plane *p) {
  int64_t slack = -p->degree;
  s->order.size = 0;
  for (const plane_term *t = p->terms; t < p->terms + p->size; t++) {
    slack += t->weight;
    if (pl_plane_false(s, t->literal))
      PUSH(s->ctx, s->order, (keyed){pl_state_of(s, t->literal)->level, (uint64_t)t->weight});
  }
  pl_sort_within(s->ctx, s->order.at, s->order.size);
  s->work += 3 * (size_t)p->size;

  size_t level = 0;
  p->glue = 1;
  for (size_t next = 0, heaviest = 0; pl_ok(s->ctx); p->glue += level > s->assumed.size) {
    while (!is_open_at(s, p->terms[heaviest].literal, level)) heaviest++;
    if (p->terms[heaviest].weight > slack) break;
    assert(next < s->order.size);
    for (level = s->order.at[next].key; next < s->order.size && s->order.at[next].key == level;)
      slack -= (int64_t)s->order.at[next++].value;
  }
  return level;
}

void pl_plane_learn(planes *s, plane *violated) {
  pl_draft_clear(&s->draft);
  add_divided(s, violated, 1, 1);
  tidy(s);
  lit asserted = LIT_FALSE;
  while (!asserted && s->level_starts.size && pl_ok(s->ctx)) {
    const size_t before = s->level_starts.size - 1;
    asserted = resolve_level(s);
    pl_plane_retreat(s, before);
  }
  if (!pl_ok(s->ctx)) return;
  s->is_refuted = !asserted;
  if (s->is_refuted) return;

  shorten(s, asserted);
  plane *const learnt = pl_draft_finish(s, true);
  if (!learnt) return;
  learnt->used_at = s->conflicts;
  s->learnt_terms += learnt->size;
  pl_plane_retreat(s, first_implying_level(s, learnt));
  if (pl_ok(s->ctx)) pl_plane_attach(s, learnt);
}

// Marks false terms that are enough for the reason to imply the literal, the heaviest first.
static void mark_causes(planes *s, const plane *reason, lit implied) {
  const uint32_t position = pl_state_of(s, implied)->position;
  int64_t slack = -reason->degree - weight_in(reason, implied);
  for (uint32_t i = 0; i < reason->size; i++) slack += reason->terms[i].weight;

  for (const plane_term *t = reason->terms; slack >= 0; t++) {
    assert(t < reason->terms + reason->size);
    if (!pl_plane_false(s, t->literal) || pl_state_of(s, t->literal)->position > position) continue;
    slack -= t->weight;
    if (!s->draft.is_listed.at[pl_variable(t->literal)]) pl_draft_add(s, t->literal, 1);
  }
  s->work += reason->size / 2;
}

// The draft's list serves as the marks.
void pl_plane_blame(planes *s, lit assumption) {
  pl_draft_clear(&s->draft);
  pl_draft_add(s, assumption, 1);
  PUSH(s->ctx, s->core, assumption);
  for (size_t i = 0; i < s->draft.variables.size && pl_plane_tick(s); i++) {
    const lit holding = pl_not(pl_draft_literal(&s->draft, s->draft.variables.at[i]));
    const plane *const reason = pl_state_of(s, holding)->reason;
    if (reason)
      mark_causes(s, reason, holding);
    else
      PUSH(s->ctx, s->core, holding);
  }
}
