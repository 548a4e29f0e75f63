// Once all literals are assigned, two candidate solutions are checked: the lower bounds, and the
// values nearest to the targets. One that satisfies every constraint is accepted without further
// decisions. Otherwise the search branches on a variable of a constraint that the second violates.
#include "lcg/branching.h"

#include "base/numbers.h"
#include "lcg/cycles.h"

// Fewer bound literals than this cost less than the pass over the clauses that recycles them.
enum { LEAST_RECYCLED = 2000 };
// Each decision on a sum passes over all its terms, so a long sum has its targets repaired first.
enum { LONG_SUM = 100 };

static lit make_literal(theory *t, uint32_t variable, uint64_t bound) {
  context *const ctx = t->ctx;
  if (!pl_ok(ctx)) return LIT_TRUE;
  if (!t->retired.size) {
    const uint32_t index = (uint32_t)t->own.links.size;
    const lit fresh = pl_new_lit(t->sink);
    if (!PUSH(ctx, t->own.links, (bound_link){.literal = fresh}) || !PUSH(ctx, t->retired, index))
      return LIT_TRUE;
    pl_watch(t, fresh, index, OF_LINK);
    pl_watch(t, pl_not(fresh), index, OF_LINK);
  }

  if (!pl_ok(ctx) || !PUSH(ctx, t->made, LAST(t->retired))) return LIT_TRUE;
  bound_link *const k = &t->own.links.at[POP(t->retired)];
  *k = (bound_link){variable, k->literal, bound};
  pl_add_threshold(t, LAST(t->made));
  return k->literal;
}

lit pl_bound_literal(theory *t, view_bound b) {
  if (b.least <= pl_least(t, b.of) || b.least > pl_most(t, b.of)) {
    assert(!t->levels.size);
    return b.least <= pl_least(t, b.of) ? LIT_TRUE : LIT_FALSE;
  }

  const domain *const d = &t->domains.at[pl_variable(b.of)];
  const uint64_t bound = pl_negated(b.of) ? t->width.at[b.of] - b.least + 1 : b.least;
  const size_t place = pl_threshold_from(d, bound);
  const bool exists = place < d->thresholds.size && d->thresholds.at[place].bound == bound;
  const lit l =
      exists ? d->thresholds.at[place].literal : make_literal(t, pl_variable(b.of), bound);
  return l == LIT_TRUE ? l : pl_flip_if(l, pl_negated(b.of));
}

void pl_aim(theory *t, view v, uint64_t value) {
  t->domains.at[pl_variable(v)].target = pl_negated(v) ? t->width.at[v] - value : value;
}

lit pl_suppose(theory *t, const view_bound *bounds, size_t count) {
  assert(!t->levels.size);
  t->supposition = pl_new_lit(t->sink);
  t->supposed.size = 0;
  pl_know_literal(t, t->supposition);
  for (size_t i = 0; i < count; i++)
    if (!pl_is_literal(bounds[i].of) || pl_know_literal(t, pl_literal_in(bounds[i].of)))
      PUSH(t->ctx, t->supposed, bounds[i]);
  return t->supposition;
}

const bound_link *pl_link_of(const theory *t, lit l) {
  if (pl_variable(l) >= t->booleans.size) return NULL;
  for (uint32_t next = t->booleans.at[pl_variable(l)].watchers[0]; next;) {
    const watcher w = t->watchers.at[next - 1];
    if (w.tag == OF_LINK) return &t->own.links.at[w.index];
    next = w.next;
  }
  return NULL;
}

lit pl_theory_phase(const theory *t, lit l) {
  const bound_link *const k = t->follows_targets ? pl_link_of(t, l) : NULL;
  return k ? pl_flip_if(k->literal, t->domains.at[k->variable].target < k->bound) : l;
}

// The scan goes outwards from the last violated constraint, because its neighbours in the model are
// the likeliest to be violated too.
static const propagator *find_violated(theory *t, box candidate) {
  const size_t count = t->propagators.size;
  size_t *const last = &t->suspects[candidate == BOX_TARGETS], work = 0;
  const propagator *found = NULL;
  for (size_t tried = 0; tried < count && !found; tried++) {
    const size_t ahead = *last + (tried % 2 ? count - (tried + 1) / 2 : tried / 2);
    const propagator *const c = &t->propagators.at[ahead < count ? ahead : ahead - count];
    const bool needs_test = !c->constraint.is_redundant && !pl_kind_of(&c->constraint)->is_boolean;
    work += needs_test ? 1 + c->constraint.size : 1;
    if (needs_test && pl_kind_of(&c->constraint)->excludes(t, &c->constraint, candidate)) found = c;
  }

  if (found) *last = (size_t)(found - t->propagators.at);
  pl_tick_within(t->ctx, work / 3);
  return found;
}

static lit accept(theory *t, box candidate) {
  if (!EXTEND(t->ctx, t->solution, t->mapped.size)) return LIT_TRUE;
  for (size_t i = 0; i < t->mapped.size; i++)
    t->solution.at[i] = pl_least_in(t, candidate, t->mapped.at[i]);
  return LIT_FALSE;
}

// Returns VIEW_ZERO if all the variables are fixed.
static view most_active(const theory *t, const constraint *r) {
  view best = VIEW_ZERO;
  for (uint32_t i = 0; i < r->size; i++) {
    const view v = pl_positive(pl_variable(pl_nth_view(t, r, i)));
    const domain *const own = &t->domains.at[pl_variable(v)];
    const domain *const rival = &t->domains.at[pl_variable(best)];
    const bool is_better =
        own->rank != rival->rank ? own->rank > rival->rank : own->activity > rival->activity;
    if (!pl_is_settled(t, v) && (!best || is_better)) best = v;
  }
  return best;
}

// A variable goes straight to its target until it has been in a conflict. After that its domain is
// bisected, so that a failure rules out many values. The split is at a round number, so that the
// literals of one dive serve the next.
static view_bound split(const theory *t, view v) {
  const uint64_t least = pl_least(t, v), most = pl_most(t, v);
  const uint64_t target = pl_least_in(t, BOX_TARGETS, v);
  uint64_t bound = MAX(target, least + 1);
  if (t->domains.at[pl_variable(v)].activity > 0) bound = pl_halfway(least, most);
  return target >= bound ? (view_bound){v, bound}
                         : (view_bound){pl_mirror(v), t->width.at[v] - bound + 1};
}

// Moves the targets of an inequality's variables until it holds, starting with the smallest terms.
static void repair_targets(theory *t, const constraint *r) {
  const linear_term *const terms = pl_linear_terms(t, r);
  wide excess = -r->most;
  for (uint32_t i = 0; i < r->size; i++)
    excess += (wide)terms[i].weight * pl_least_in(t, BOX_TARGETS, terms[i].of);

  for (uint32_t i = 0; i < r->size && excess > 0; i++) {
    const linear_term p = terms[r->size - 1 - i];
    const uint64_t value = pl_least_in(t, BOX_TARGETS, p.of);
    const uint64_t step =
        (uint64_t)MIN(pl_ceiling_divide(excess, p.weight), value - pl_least(t, p.of));
    pl_aim(t, p.of, value - step);
    excess -= (wide)p.weight * step;
  }
  pl_tick_within(t->ctx, r->size);
}

lit pl_theory_decide(theory *t) {
  if (!t->advisor && !find_violated(t, BOX_LEAST)) return accept(t, BOX_LEAST);
  const propagator *violated = find_violated(t, BOX_TARGETS);
  if (violated && violated->constraint.kind == CONSTRAINT_INEQUALITY &&
      violated->constraint.size >= LONG_SUM) {
    repair_targets(t, &violated->constraint);
    violated = find_violated(t, BOX_TARGETS);
  }
  if (!violated) return accept(t, BOX_TARGETS);

  const view v = most_active(t, &violated->constraint);
  if (v) {
    pl_note_split(t, v);
    return pl_bound_literal(t, split(t, v));
  }
  pl_wake(t, (uint32_t)(violated - t->propagators.at)); // Slow convergence left it unpropagated.
  return LIT_TRUE;
}

// The current decisions do not count, or a very deep dive would restart for ever.
bool pl_theory_is_crowded(const theory *t) {
  return t->made.size > LEAST_RECYCLED + t->recycle_limit + t->levels.size;
}

// A literal that is fixed cannot be reused, and is only dropped from the thresholds.
void pl_theory_recycle(theory *t, uint8_t *used) {
  assert(!t->levels.size);
  if (!RESERVE(t->ctx, t->retired, t->retired.size + t->made.size)) return;
  size_t kept = 0;
  for (size_t i = 0; i < t->made.size; i++) {
    const lit l = t->own.links.at[t->made.at[i]].literal;
    const bool is_settled = pl_is_known(t, l) || pl_is_refuted(t, l);
    if (used[pl_variable(l)] && !is_settled) {
      t->made.at[kept++] = t->made.at[i];
      continue;
    }
    used[pl_variable(l)] = RETIRED;
    if (!is_settled) t->retired.at[t->retired.size++] = t->made.at[i];
  }
  t->made.size = kept;
  t->recycle_limit = 2 * kept;

  for (domain *d = t->domains.at; d < t->domains.at + t->domains.size; d++) {
    kept = 0;
    for (size_t i = 0; i < d->thresholds.size; i++)
      if (used[pl_variable(d->thresholds.at[i].literal)] != RETIRED)
        d->thresholds.at[kept++] = d->thresholds.at[i];
    d->thresholds.size = kept;
  }
  pl_tick_within(t->ctx, t->own.links.size + t->domains.size);
}
