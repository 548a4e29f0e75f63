// What each kind of constraint provides. An explanation is always that of a conflict: to explain
// what a constraint inferred, the opposite is supposed (`t->contrary`), beside the bounds of that
// moment (`t->when`).
#ifndef PLSAT_LCG_PROPAGATOR_H
#define PLSAT_LCG_PROPAGATOR_H

#include "lcg/domains.h"

// A range for each view, and a value for some literals.
typedef enum {
  BOX_PREMISES, // what holds at level 0, the contrary, and `t->premises`
  BOX_LEAST,    // each variable has its least value
  BOX_TARGETS,  // each has the value that is nearest to its target
} box;

typedef struct {
  // At level 0: says what wakes it, and makes its state. An inequality has none.
  void (*prepare)(theory *t, uint32_t index);
  // False on a conflict.
  bool (*propagate)(theory *t, uint32_t index);
  // Gives `pl_because` enough for a conflict. Null if it records each reason at the time.
  void (*explain)(theory *t, const constraint *r);
  // Whether it has no solution in the box. It may miss that, unless the box is one point and no
  // other rule would see it. This is the test of a model and of an explanation.
  bool (*excludes)(const theory *t, const constraint *r, box within);
  // If it watches literals by their place: is told of each that comes to hold. Gives whether to
  // wake it.
  bool (*notice)(theory *t, uint32_t index, uint32_t place);
} propagator_kind;

extern const propagator_kind pl_inequality, pl_choice, pl_product, pl_machine, pl_resource,
    pl_energy, pl_tour, pl_reach;

static inline const propagator_kind *pl_kind_of(const constraint *r) {
  static const propagator_kind *const kinds[CONSTRAINT_KINDS] = {
      &pl_inequality, &pl_choice, &pl_product, &pl_machine,
      &pl_resource,   &pl_energy, &pl_tour,    &pl_reach};
  return kinds[r->kind];
}

static inline view pl_nth_view(const theory *t, const constraint *r, uint32_t i) {
  return r->kind == CONSTRAINT_INEQUALITY ? pl_linear_terms(t, r)[i].of : pl_operands(t, r)[i].of;
}

// The last change of the view before that many, or NO_CHANGE.
static inline uint32_t pl_change_before(const theory *t, view v, uint32_t changes) {
  const index_array *const history = &t->sides.at[v].history;
  if (!history->size || history->at[0] >= changes) return NO_CHANGE;
  size_t low = 0;
  for (size_t left = history->size; left > 1; left -= left / 2)
    low += history->at[low + left / 2] < changes ? left / 2 : 0;
  return history->at[low];
}

static inline uint64_t pl_least_before(const theory *t, view v, uint32_t changes) {
  const uint32_t at = pl_change_before(t, v, changes);
  return at == NO_CHANGE ? pl_root_least(t, v) : t->changes.at[at].least;
}

// For explaining.

// What needs no reason.
static inline uint64_t pl_granted(const theory *t, view v) {
  return MAX(pl_root_least(t, v), v == t->contrary.of ? t->contrary.least : 0);
}
// What may be given as one.
static inline uint64_t pl_least_then(const theory *t, view v) {
  const uint64_t least = pl_least_before(t, v, t->when.changes);
  return v == t->contrary.of ? MAX(least, t->contrary.least) : least;
}
static inline wide pl_most_then(const theory *t, view v) {
  return t->width.at[v] - pl_least_then(t, pl_mirror(v));
}
static inline bool pl_held_then(const theory *t, lit l) {
  if (l == LIT_TRUE || pl_literal_view(l) == t->contrary.of) return true;
  return pl_is_known(t, l) && t->booleans.at[pl_variable(l)].before.literals < t->when.literals;
}
static inline void pl_because(theory *t, view v, wide least) {
  if (least > pl_granted(t, v)) PUSH(t->ctx, t->premises, (view_bound){v, (uint64_t)least});
}
static inline void pl_because_of(theory *t, lit l) {
  if (l != LIT_TRUE && pl_literal_view(l) != t->contrary.of)
    PUSH(t->ctx, t->premises, pl_holding(l));
}

// For testing.

static inline uint64_t pl_stated_least(const theory *t, view v) {
  uint64_t least = pl_is_literal(v) ? v == t->contrary.of : pl_granted(t, v);
  for (size_t i = 0; i < t->premises.size; i++)
    if (t->premises.at[i].of == v) least = MAX(least, t->premises.at[i].least);
  return least;
}

static inline uint64_t pl_least_in(const theory *t, box within, view v) {
  if (within == BOX_PREMISES) return pl_stated_least(t, v);
  const view own = pl_positive(pl_variable(v));
  const uint64_t target = within == BOX_LEAST ? 0 : t->domains.at[pl_variable(v)].target;
  const uint64_t value = MIN(MAX(target, pl_least(t, own)), pl_most(t, own));
  return v == own ? value : t->width.at[v] - value;
}
static inline wide pl_most_in(const theory *t, box within, view v) {
  return t->width.at[v] - pl_least_in(t, within, pl_mirror(v));
}
static inline bool pl_holds_in(const theory *t, box within, lit l) {
  if (within != BOX_PREMISES || l == LIT_TRUE) return pl_is_known(t, l);
  return pl_stated_least(t, pl_literal_view(l));
}

#endif
