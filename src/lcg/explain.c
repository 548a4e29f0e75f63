// This turns a cause into a clause. A premise that is a bound is replaced by a literal that implies
// it, if one was true in time, and otherwise by the premises of the change that established it.
// Changes are taken latest first, so each is explained once, for the strongest bound needed.
#include "base/heap.h"
#include "lcg/propagator.h"

// The VSIDS increment grows at each conflict, by the factor that MiniSat uses for its variables.
static const double growth = 1 / 0.95, largest_activity = 1e100;
// Checking a premise passes over all of them, so the longest explanations go unchecked.
enum { LONGEST_CHECKED = 1000 };

static bool is_later(UNUSED const void *keys, uint32_t a, uint32_t b) { return a > b; }

static void add_literal(theory *t, lit l) {
  assert(pl_is_known(t, l));
  if (l == LIT_TRUE || t->in_clause.at[pl_variable(l)]) return;
  t->in_clause.at[pl_variable(l)] = PUSH(t->ctx, t->clause, pl_not(l));
}

static void bump(theory *t, view v) {
  if ((t->domains.at[pl_variable(v)].activity += t->bump) < largest_activity) return;
  for (size_t i = 0; i < t->domains.size; i++) t->domains.at[i].activity /= largest_activity;
  t->bump /= largest_activity;
}

// The literal of the weakest threshold that implies the bound, or LIT_FALSE.
static lit literal_for(const theory *t, view_bound b) {
  const domain *const d = &t->domains.at[pl_variable(b.of)];
  if (!pl_negated(b.of)) {
    const size_t place = pl_threshold_from(d, b.least);
    return place < d->thresholds.size ? d->thresholds.at[place].literal : LIT_FALSE;
  }
  const uint64_t above = t->width.at[b.of] - b.least + 1;
  const size_t place = above < UINT64_MAX ? pl_threshold_from(d, above + 1) : d->thresholds.size;
  return place ? pl_not(d->thresholds.at[place - 1].literal) : LIT_FALSE;
}

static uint32_t first_change_to(const theory *t, view_bound b) {
  const index_array *const history = &t->sides.at[b.of].history;
  size_t low = 0;
  for (size_t left = history->size; left > 1; left -= left / 2)
    low += t->changes.at[history->at[low + left / 2]].before < b.least ? left / 2 : 0;
  return history->at[low];
}

// Only the first `literals` of the trail may stand in the clause.
static void demand(theory *t, view_bound b, uint32_t literals) {
  if (pl_is_literal(b.of)) {
    add_literal(t, pl_literal_in(b.of));
    return;
  }
  if (b.least <= pl_root_least(t, b.of)) return;
  assert(b.least <= pl_least(t, b.of));
  bump(t, b.of);

  const lit same = literal_for(t, b);
  if (same && pl_is_known(t, same) &&
      t->booleans.at[pl_variable(same)].before.literals < literals) {
    add_literal(t, same);
    return;
  }

  const uint32_t at = first_change_to(t, b);
  if (!t->needed.at[at]) pl_heap_push(t->ctx, (heap){&t->pending, is_later}, at);
  t->needed.at[at] = MAX(t->needed.at[at], b.least);
}

#ifndef NDEBUG
static bool is_sound(const theory *t, const constraint *r) {
  if (!pl_ok(t->ctx) || r->size > LONGEST_CHECKED) return true;
  for (size_t i = 0; i < t->premises.size; i++) {
    const view_bound b = t->premises.at[i];
    const bool held = pl_is_literal(b.of) ? pl_held_then(t, pl_literal_in(b.of))
                                          : b.least <= pl_least_before(t, b.of, t->when.changes);
    if (!held) return false;
  }
  return pl_kind_of(r)->excludes(t, r, BOX_PREMISES);
}
#endif

// Adds the reasons why `contrary` could not hold at that moment.
static void refute(theory *t, view_bound contrary, cause why, moment when, uint32_t literals) {
  const uint32_t index = why / CAUSES;
  if (why % CAUSES == BY_LITERAL) {
    add_literal(t, index);
  } else if (why % CAUSES == BY_LINK) {
    demand(t, pl_meaning(t, t->own.links.at[index], pl_not(pl_literal_in(contrary.of))), literals);
  } else if (why % CAUSES == BY_RECORD) {
    const record r = t->records.at[index];
    for (size_t i = 0; i < r.size; i++) demand(t, t->recorded.at[r.first + i], literals);
    pl_tick_within(t->ctx, 2 * r.size);
  } else {
    const constraint *const r = &t->propagators.at[index].constraint;
    t->when = when;
    t->contrary = contrary;
    t->premises.size = 0;
    assert(pl_kind_of(r)->explain);
    pl_kind_of(r)->explain(t, r);
    assert(is_sound(t, r));
    for (size_t i = 0; i < t->premises.size; i++) demand(t, t->premises.at[i], literals);
    // The bounds of more than some thousands of terms are mostly not in the cache.
    pl_tick_within(t->ctx, 3 + (size_t)r->size * (r->size >> 13 ? 5 : 1) + 2 * t->premises.size);
  }
}

static lit_list complete(theory *t, uint32_t literals) {
  while (t->pending.size && pl_tick_within(t->ctx, 2)) {
    const uint32_t at = pl_heap_pop((heap){&t->pending, is_later});
    const change c = t->changes.at[at];
    const view_bound contrary = {pl_mirror(c.of), t->width.at[c.of] - t->needed.at[at] + 1};
    t->needed.at[at] = 0;
    refute(t, contrary, c.why, (moment){at, c.literals}, literals);
  }
  for (size_t i = 0; i < t->clause.size; i++) t->in_clause.at[pl_variable(t->clause.at[i])] = 0;
  return (lit_list){t->clause.at, t->clause.size};
}

lit_list pl_theory_conflict(theory *t) {
  const moment now = pl_now_in(t);
  t->clause.size = 0;
  if (t->refuted || !pl_ok(t->ctx) || !EXTEND(t->ctx, t->needed, t->changes.size))
    return (lit_list){0};
  t->bump *= growth;
  demand(t, t->clashed, now.literals);
  refute(t, t->clashed, t->clash, now, now.literals);
  return complete(t, now.literals);
}

bool pl_theory_has_implied(const theory *t, uint32_t variable) {
  return variable < t->booleans.size && t->booleans.at[variable].why != BY_FACT &&
         (pl_is_known(t, pl_positive(variable)) || pl_is_refuted(t, pl_positive(variable)));
}

lit_list pl_theory_reason(theory *t, lit l) {
  const boolean b = t->booleans.at[pl_variable(l)];
  assert(pl_is_known(t, l) && b.why != BY_FACT);
  t->clause.size = 0;
  if (pl_ok(t->ctx) && PUSH(t->ctx, t->clause, l) && EXTEND(t->ctx, t->needed, t->changes.size))
    refute(t, pl_holding(pl_not(l)), b.why, b.before, b.before.literals);
  return complete(t, b.before.literals);
}
