// A literal dominates another if it does at least as much for every constraint, at no more cost. A
// solution that has only the worse can swap them. If no solution needs both, the worse is false.
// That covers duplicate columns in an integer program (Gamrath and others, 2015) and subsumed
// labels in MaxSAT (Berg, Saikko and Järvisalo, 2016).
#include "model/presolve/steps.h"

#include "base/numbers.h"

typedef struct {
  reduction *reduction;
  wide *costs;          // by literal: what it costs more than its negation, by the soft units
  uint64_t *signatures; // by literal: a bit for each of its other constraints
  uint64_t *slacks;     // by hard constraint: how much of it may be false
} comparer;

static void summarise(const comparer *s) {
  const matrix *const m = &s->reduction->matrix;
  for (size_t i = 0; i < m->constraints.size; i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    const weighted *const terms = pl_terms(m, c);
    if (!pl_tick(s->reduction->ctx, 1 + c->size / 2)) return;
    if (pl_is_cost(c)) {
      s->costs[terms->literal] -= c->weight;
      s->costs[pl_not(terms->literal)] += c->weight;
      continue;
    }
    wide slack = -(wide)c->degree;
    for (uint32_t k = 0; k < c->size; k++) {
      s->signatures[terms[k].literal] |= (uint64_t)1 << pl_mix(i) % 64;
      slack += terms[k].weight;
    }
    if (i < m->hard_count) s->slacks[i] = (uint64_t)slack;
  }
}

typedef struct {
  bool holds;    // `more` has at least the coefficient of `less` in every constraint of `less`...
  bool suffices; // ...and alone satisfies each of those.
  bool clashes;  // Some hard constraint fails if both are false.
} cover;

static cover compare_uses(const comparer *s, lit more, lit less) {
  const matrix *const m = &s->reduction->matrix;
  cover found = {true, true, false};
  const occurrence *other = pl_first_use(m, more), *const end = pl_end_of_uses(m, more);
  for (const occurrence *o = pl_first_use(m, less); o < pl_end_of_uses(m, less); o++) {
    const pb_constraint *const c = &m->constraints.at[o->constraint];
    if (pl_is_cost(c)) continue;
    while (other < end && other->constraint < o->constraint) other++;
    found.holds =
        other < end && other->constraint == o->constraint && other->coefficient >= o->coefficient;
    if (!found.holds) break;
    found.suffices &= other->coefficient == c->degree;
    found.clashes |=
        !c->weight && (wide)other->coefficient + o->coefficient > s->slacks[o->constraint];
  }
  pl_tick_within(s->reduction->ctx, 2 + (size_t)(other - pl_first_use(m, more)) / 2);
  return found;
}

static bool makes_needless(const comparer *s, lit better, lit worse) {
  if (s->signatures[worse] & ~s->signatures[better] ||
      s->signatures[pl_not(better)] & ~s->signatures[pl_not(worse)] ||
      s->costs[better] > s->costs[worse] || better == worse ||
      !pl_is_open(&s->reduction->fixed, better) || pl_is_frozen(s->reduction, better))
    return false;
  const cover gains = compare_uses(s, better, worse);
  if (!gains.holds) return false;
  const cover losses = compare_uses(s, pl_not(worse), pl_not(better));
  return losses.holds && (losses.clashes || (gains.suffices && s->costs[worse] >= 0));
}

// The candidates for a dominating literal come from one short constraint. It is one that contains
// `worse`, and so every literal that dominates it; or one with literals that `worse` excludes.
static void try_to_fix(const comparer *s, lit worse) {
  reduction *const r = s->reduction;
  const matrix *const m = &r->matrix;
  const pb_constraint *shortest = NULL;
  bool is_harmed = false, may_clash = false;
  for (const occurrence *o = pl_first_use(m, worse & ~1U); o < pl_end_of_uses(m, worse | 1U); o++) {
    const pb_constraint *const c = &m->constraints.at[o->constraint];
    const bool harms = o < pl_first_use(m, worse) || o >= pl_end_of_uses(m, worse);
    const bool excludes =
        harms && !c->weight && (wide)o->coefficient + c->largest > s->slacks[o->constraint];
    may_clash |= excludes;
    if (pl_is_cost(c) || (harms && (!excludes || c->size <= 2)) ||
        (shortest && c->size >= shortest->size))
      continue;
    shortest = c;
    is_harmed = harms;
  }
  if (!may_clash && s->costs[worse] < 0) return;

  for (uint32_t i = 0; shortest && i < shortest->size; i++) {
    const lit better = pl_flip_if(pl_terms(m, shortest)[i].literal, is_harmed);
    if (!makes_needless(s, better, worse)) continue;
    if (r->witness && pl_holds(r->witness, worse))
      r->witness[pl_variable(better)] = !pl_negated(better);
    pl_fix_literal(r, pl_not(worse));
    pl_tick_within(r->ctx, i / 4);
    return;
  }
  pl_tick_within(r->ctx, (shortest ? shortest->size : 0) / 4);
}

void pl_fix_dominated(reduction *r) {
  const size_t literals = pl_literal_count(r->matrix.variables);
  pool memory = {0};
  const comparer s = {r, TAKE(r->ctx, memory, wide, literals),
                      TAKE(r->ctx, memory, uint64_t, literals),
                      TAKE(r->ctx, memory, uint64_t, r->matrix.hard_count)};
  if (pl_ok(r->ctx)) summarise(&s);
  for (lit l = (lit)literals - 1; l >= 2 && pl_has_time(r, 1 + pl_use_count(&r->matrix, l)); l--)
    if (pl_is_open(&r->fixed, l) && s.signatures[l] && !pl_is_frozen(r, l)) try_to_fix(&s, l);
  pl_pool_free(r->ctx, &memory);
}
