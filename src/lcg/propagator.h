// The interface of a propagator, after Chuffed's. A propagator subscribes to bounds and literals,
// is notified of each event by a tag of its own choice, may keep trailed state, and runs when no
// propagator of a higher priority is queued.
//
// An explanation always has the form of a conflict. To explain an inference, the theory assumes its
// negation (`t->contrary`) together with the bounds that held at that time (`t->when`).
#ifndef PLSAT_LCG_PROPAGATOR_H
#define PLSAT_LCG_PROPAGATOR_H

#include "lcg/domains.h"

// A box is a range for each view, and a value for some literals.
typedef enum {
  BOX_PREMISES, // what holds at level 0, the contrary, and `t->premises`
  BOX_LEAST,    // each variable has its least value
  BOX_TARGETS,  // each has the value that is nearest to its target
} box;

struct polytope;

// The first three are required. An `index` is that of the propagator in `t->propagators`.
typedef struct propagator_kind {
  propagator_priority priority;
  // Runs at level 0, to subscribe to events and to allocate the state as one block.
  void (*prepare)(theory *t, uint32_t index);
  // Returns false on a conflict.
  bool (*propagate)(theory *t, uint32_t index);
  // Is called for each event that has a tag, even if the propagator is queued already, and returns
  // whether to queue it. It may update state, but must not infer anything.
  bool (*notify)(theory *t, uint32_t index, uint32_t tag);
  // Explains lazily, by `pl_because`. It is null if every reason is recorded with its inference.
  void (*explain)(theory *t, const constraint *r);
  // Whether the box contains no solution. This checks lazy explanations and candidate solutions. It
  // may miss an infeasible box, unless that is a single point which no other constraint rejects.
  bool (*excludes)(const theory *t, const constraint *r, box within);
  // Optional: adds cuts that the LP solution violates, and returns their number.
  size_t (*separate)(struct polytope *p, const constraint *r);
  bool is_boolean; // It has only literals, so a full assignment that has propagated needs no check.
} propagator_kind;

extern const propagator_kind pl_inequality, pl_choice, pl_product;

static inline const propagator_kind *pl_kind_of(const constraint *r) {
  if (r->kind == CONSTRAINT_INEQUALITY) return &pl_inequality;
  if (r->kind == CONSTRAINT_GLOBAL) return r->global.propagator;
  return r->kind == CONSTRAINT_CHOICE ? &pl_choice : &pl_product;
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

// The next functions are for `explain`.

// Returns the lower bound that needs no reason.
static inline uint64_t pl_granted(const theory *t, view v) {
  return MAX(pl_root_least(t, v), v == t->contrary.of ? t->contrary.least : 0);
}
// Returns the strongest lower bound that may be given as a reason.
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

// The rest are for `excludes`.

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
