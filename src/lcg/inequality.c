// A linear inequality under a condition.
//
// It wakes when a term rises and leaves less slack than the widest term could use. It bounds each
// term by what the others leave, or makes the condition false once the lower bounds exceed the
// total. The reason is the other terms' lower bounds, without those that the excess makes needless.

#include "lcg/cycles.h"

static void prepare(theory *t, uint32_t index) {
  propagator *const c = &t->propagators.at[index];
  const linear_term *const p = pl_linear_terms(t, &c->constraint);
  c->is_arc = c->constraint.size == 2 && p[0].weight == 1 && p[1].weight == 1 &&
              c->constraint.most <= UINT64_MAX;
  c->slack = c->constraint.most;
  for (uint32_t i = 0; i < c->constraint.size && pl_tick_within(t->ctx, 1); i++) {
    view_state *const s = &t->sides.at[p[i].of];
    c->slack -= (wide)p[i].weight * s->root;
    c->widest = MAX(c->widest, (wide)p[i].weight * t->width.at[p[i].of]);
    if (c->is_arc)
      PUSH_IN(t->ctx, t->lists, s->arcs,
              (arc){(uint64_t)c->constraint.most, p[1 - i].of, c->constraint.condition, index});
    else
      PUSH_IN(t->ctx, t->lists, s->uses, (use){index, NO_TAG, p[i].weight});
  }
}

// The terms are sorted by falling range, so the first one that fits the slack ends the loop.
static bool propagate(theory *t, uint32_t index) {
  const propagator *const c = &t->propagators.at[index];
  const cause why = pl_cause(BY_CONSTRAINT, index);
  const wide slack = c->slack;
  if (slack < 0) return pl_imply(t, pl_not(c->constraint.condition), why);
  if (!pl_is_known(t, c->constraint.condition)) return true;

  const linear_term *const first = pl_linear_terms(t, &c->constraint), *p = first;
  const wide fitting = MIN(slack, UINT64_MAX - 1);
  for (; p < first + c->constraint.size && (wide)p->weight * t->width.at[p->of] > fitting; p++) {
    const uint64_t least = pl_least(t, p->of);
    if ((wide)p->weight * (pl_most(t, p->of) - least) <= slack) continue;
    const wide room = slack >> 64 ? slack / p->weight : (uint64_t)slack / p->weight;
    if (c->constraint.size > 2 && !pl_is_worth_capping(t, p->of, (uint64_t)room)) continue;
    if (!pl_cap(t, p->of, least + room, why)) return false;
  }
  pl_tick_within(t->ctx, (size_t)(p - first) / 4);
  return true;
}

// Small terms are dropped first, which drops the most terms. The remaining excess weakens the bound
// of the last term that is kept.
static void explain(theory *t, const constraint *r) {
  const linear_term *const terms = pl_linear_terms(t, r);
  wide excess = -r->most - 1;
  for (uint32_t i = 0; i < r->size; i++)
    excess += (wide)terms[i].weight * pl_least_then(t, terms[i].of);
  assert(excess >= 0 && pl_held_then(t, r->condition));

  uint64_t last_weight = 0;
  for (uint32_t i = r->size; i--;) {
    const linear_term p = terms[i];
    const uint64_t least = pl_least_then(t, p.of);
    const wide gain = (wide)p.weight * (least - pl_granted(t, p.of));
    if (gain <= excess) {
      excess -= gain;
    } else if (PUSH(t->ctx, t->premises, (view_bound){p.of, least})) {
      last_weight = p.weight;
    }
  }

  if (last_weight && excess >= last_weight)
    LAST(t->premises).least -= (uint64_t)(last_weight == 1 ? excess : excess / last_weight);
  pl_because_of(t, r->condition);
}

static bool excludes(const theory *t, const constraint *r, box within) {
  if (!pl_holds_in(t, within, r->condition)) return false;
  const linear_term *const terms = pl_linear_terms(t, r);
  wide total = 0;
  for (uint32_t i = 0; i < r->size; i++)
    total += (wide)terms[i].weight * pl_least_in(t, within, terms[i].of);
  return total > r->most;
}

const propagator_kind pl_inequality = {PRIORITY_HIGH, prepare, propagate, .explain = explain,
                                       .excludes = excludes};
