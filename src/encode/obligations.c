#include "encode/obligations.h"

// Sets one of the flags that have a polarity. Returns whether it was clear.
static bool claim(cell *state, uint32_t flag, ref f) {
  const uint32_t bit = flag << pl_is_negation(f), before = state->flags;
  state->flags |= bit;
  return !(before & bit);
}

void pl_state_clause(encoder *e, lit *lits, size_t size) {
  if (e->partner && e->partner->lp_clauses) {
    sink copy = pl_list_sink(e->sink.ctx, e->partner->lp_clauses);
    copy.variables = e->sink.variables;
    if (!pl_drop_constants(lits, &size)) return;
    pl_emit(&copy, lits, size);
  }
  pl_emit(&e->sink, lits, size);
}

void pl_oblige(encoder *e, ref f, lit guard) {
  PUSH(e->sink.ctx, e->obligations, (obligation){f, guard});
}

lit pl_need(encoder *e, ref f) {
  if (pl_constant(f)) return pl_literal_of(e, f);
  cell *const state = pl_state_of(e, f);
  if (!state->value) state->value = pl_new_lit(&e->sink);
  const lit l = pl_flip_if(state->value, pl_is_negation(f));
  if (claim(state, DEFINED, f)) pl_oblige(e, f, pl_not(l));
  if (e->defines_both_ways && claim(state, DEFINED, pl_negate(f))) pl_oblige(e, pl_negate(f), l);
  return l;
}

lit pl_equivalent(encoder *e, ref f) {
  pl_survey(e, f);
  pl_need(e, pl_negate(f));
  return pl_need(e, f);
}

static bool can_inline(cell state, ref f) {
  return !pl_constant(f) && !state.value && state.flags < 2 * ONE_USE &&
         !(state.flags & (uint32_t)INLINED << pl_is_negation(f));
}

bool pl_take_inline(encoder *e, ref f) {
  cell *const state = pl_state_of(e, f);
  return can_inline(*state, f) && claim(state, INLINED, f);
}

void pl_conjoin(encoder *e, ref f, lit guard) {
  cell *const state = pl_state_of(e, f);
  if (guard == LIT_FALSE) {
    if (claim(state, ASSERTED, f)) pl_oblige(e, f, guard);
  } else if (pl_take_inline(e, f)) {
    pl_oblige(e, f, guard);
  } else {
    const lit l = pl_need(e, f);
    STATE(e, guard, l);
  }
}
