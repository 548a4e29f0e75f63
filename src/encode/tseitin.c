#include "encode/tseitin.h"

#include "encode/decomposition.h"

static bool is_disjunction(const context *ctx, ref f) {
  return pl_is_negation(f) && (pl_kind(ctx, f) == NODE_AND || pl_kind(ctx, f) == NODE_ALL);
}

// Leaves the flattened disjuncts of `f` in `e->disjuncts`.
static void gather(encoder *e, ref f) {
  context *const ctx = e->sink.ctx;
  e->disjuncts.size = 0;
  PUSH(ctx, e->stack, f);
  while (e->stack.size && pl_tick(ctx, 1)) {
    const ref g = POP(e->stack);
    if (!pl_same(g, f) && !(is_disjunction(ctx, g) && pl_take_inline(e, g))) {
      PUSH(ctx, e->disjuncts, g);
      continue;
    }
    const node *const n = pl_node(ctx, g);
    for (uint32_t i = pl_arity(n); i--;) PUSH(ctx, e->stack, pl_negate(pl_child(n, i)));
  }
}

// Leaves their literals in `e->clause`.
static void name_disjuncts(encoder *e) {
  e->clause.size = 0;
  if (!RESERVE(e->sink.ctx, e->clause, e->disjuncts.size)) return;
  for (size_t i = 0; i < e->disjuncts.size; i++)
    e->clause.at[e->clause.size++] = pl_need(e, e->disjuncts.at[i]);
}

static void expand_disjunction(encoder *e, ref f, lit guard) {
  gather(e, f);
  // In "a or b" one side can be the guard of the other, which saves that one its variable.
  for (size_t side = 2; guard == LIT_FALSE && e->disjuncts.size == 2 && side--;) {
    const ref kept = e->disjuncts.at[side];
    if (!pl_take_inline(e, kept)) continue;
    pl_oblige(e, kept, pl_need(e, e->disjuncts.at[1 - side]));
    return;
  }
  name_disjuncts(e);
  if (PUSH(e->sink.ctx, e->clause, guard)) pl_state_clause(e, e->clause.at, e->clause.size);
}

// Unless `guard` holds: if `condition` then `then`, else `otherwise`.
static void expand_choice(encoder *e, ref condition, ref then, ref otherwise, lit guard) {
  const lit no = pl_need(e, pl_negate(condition)), yes = pl_need(e, condition);
  const lit first = pl_need(e, then), second = pl_need(e, otherwise);
  STATE(e, no, first, guard);
  STATE(e, yes, second, guard);
}

static lit item_literal(const encoder *e, const ref *items, lit local) {
  return pl_flip_if(pl_literal_of(e, items[pl_variable(local) - 1]), pl_negated(local));
}

static void expand_clause_set(encoder *e, ref f, lit guard) {
  context *const ctx = e->sink.ctx;
  const ref *const items = pl_node(ctx, f)->list->items;
  const clauses view = pl_clauses_of(ctx, f);
  for (size_t at = 0; at < view.lits.size && pl_ok(ctx); at++) {
    e->clause.size = 0;
    for (; view.lits.at[at]; at++) PUSH(ctx, e->clause, item_literal(e, items, view.lits.at[at]));
    if (PUSH(ctx, e->clause, guard)) pl_state_clause(e, e->clause.at, e->clause.size);
  }
}

// Each clause gets a literal that says it fails, and one of those must hold.
static void expand_negated_clause_set(encoder *e, ref f, lit guard) {
  context *const ctx = e->sink.ctx;
  const ref *const items = pl_node(ctx, f)->list->items;
  const clauses view = pl_clauses_of(ctx, f);
  e->clause.size = 0;
  for (size_t at = 0; at < view.lits.size && pl_ok(ctx); at++) {
    const lit fails = pl_new_lit(&e->sink);
    PUSH(ctx, e->clause, fails);
    for (; view.lits.at[at]; at++)
      EMIT(&e->sink, pl_not(fails), pl_not(item_literal(e, items, view.lits.at[at])));
  }
  if (PUSH(ctx, e->clause, guard)) pl_emit(&e->sink, e->clause.at, e->clause.size);
}

// Returns the literal of "atom >= offset", for a variable that is order-encoded.
static lit digit_literal(const encoder *e, ref atom, uint64_t offset) {
  const node *const n = pl_node(e->sink.ctx, atom);
  const uint64_t own = pl_is_negation(atom) ? pl_width(e->sink.ctx, atom) - offset + 1 : offset;
  return pl_flip_if(pl_nth_digit(pl_digits_of(e, atom), pl_digit_from(n, own)),
                    pl_is_negation(atom));
}

// Each input implies its formula; flipped, it is implied by it.
static addends inputs_of(encoder *e, ref sum, bool flip) {
  context *const ctx = e->sink.ctx;
  const node n = *pl_node(ctx, sum);
  addends inputs = {0};
  for (uint32_t i = 0; i < n.length && pl_tick(ctx, 2); i++) {
    const ref atom = n.list->items[i];
    const uint32_t width = (uint32_t)pl_width(ctx, atom);
    const bool has_digits = pl_kind(ctx, atom) == NODE_INTEGER && pl_encode_variable(e, atom);
    if (!pl_ok(ctx) || !RESERVE(ctx, e->clause, width)) break;
    for (uint32_t offset = 1; offset <= width; offset++)
      e->clause.at[offset - 1] =
          has_digits
              ? digit_literal(e, atom, offset)
              : pl_flip_if(pl_need(e, pl_negate_if(pl_atom_at_least(ctx, atom, offset), flip)),
                           flip);
    pl_spend(ctx, width);
    pl_addends_add(ctx, &inputs, e->clause.at, width, pl_weights(&n)[i]);
  }
  return inputs;
}

static void count_up(encoder *e, ref f, lit guard) {
  context *const ctx = e->sink.ctx;
  const node n = *pl_node(ctx, f);
  const bool flip = pl_is_negation(f);
  const encoding wanted = n.tag ? (encoding)n.tag : e->preferred;
  addends inputs = inputs_of(e, n.first, flip);
  assert(!pl_ok(ctx) || (n.bound >= 1 && n.bound <= inputs.total));
  const uint64_t k = flip ? inputs.total - n.bound + 1 : n.bound;
  cell *const state = pl_state_of(e, n.first);

  if (!e->take_row || !e->take_row(e->row_owner, &inputs, (row_demand){flip, k, guard, wanted})) {
    if (!state->value && RESERVE(ctx, e->counters, e->counters.size + 1)) {
      e->counters.at[e->counters.size++] = pl_counter_new(&e->sink, &inputs);
      state->value = (uint32_t)e->counters.size;
    }
    if (pl_ok(ctx)) pl_counter_require(e->counters.at[state->value - 1], flip, k, guard, wanted);
  }
  pl_addends_free(ctx, &inputs);
}

static void expand_value(encoder *e, ref f, lit guard) {
  const node n = *pl_node(e->sink.ctx, f);
  const lit reached = digit_literal(e, n.first, n.bound);
  const lit passed = digit_literal(e, n.first, n.bound + 1);
  if (pl_is_negation(f)) {
    EMIT(&e->sink, guard, pl_not(reached), passed);
  } else {
    EMIT(&e->sink, guard, reached);
    EMIT(&e->sink, guard, pl_not(passed));
  }
}

static void expand_comparison(encoder *e, ref f, lit guard) {
  context *const ctx = e->sink.ctx;
  const node n = *pl_node(ctx, f), number = *pl_node(ctx, n.first);
  const bool is_bound = n.kind == NODE_AT_LEAST;
  const bool is_order_encoded =
      number.kind == NODE_INTEGER && pl_is_unary(&number) && pl_digits_of(e, n.first);
  if (is_bound && is_order_encoded && pl_has_literal(e, f) &&
      guard != pl_not(pl_literal_of(e, f))) {
    STATE(e, guard, pl_literal_of(e, f));
    return;
  }
  if (e->partner && !n.tag && e->partner->takes(e->partner, (obligation){f, guard})) return;

  if (!is_bound && is_order_encoded) {
    expand_value(e, f, guard);
  } else if (is_bound && pl_is_lowered(ctx, n.first)) {
    count_up(e, f, guard);
  } else {
    const ref same = (is_bound ? pl_lower_bound : pl_lower_equality)(ctx, &e->lowered, f);
    pl_survey(e, same);
    pl_conjoin(e, same, guard);
  }
}

static void expand(encoder *e, ref f, lit guard) {
  const node n = *pl_node(e->sink.ctx, f);
  const bool flip = pl_is_negation(f);
  switch (n.kind) {
  case NODE_XOR:
    expand_choice(e, n.first, pl_negate_if(n.rest[0], !flip), pl_negate_if(n.rest[0], flip), guard);
    break;
  case NODE_ITE:
    expand_choice(e, n.first, pl_negate_if(n.rest[0], flip), pl_negate_if(n.rest[1], flip), guard);
    break;
  case NODE_AT_LEAST:
  case NODE_EQUALS: expand_comparison(e, f, guard); break;
  case NODE_CLAUSES: (flip ? expand_negated_clause_set : expand_clause_set)(e, f, guard); break;
  case NODE_GLOBAL:
    if (flip || !e->partner || !e->partner->takes(e->partner, (obligation){f, guard}))
      pl_decompose_global(e, f, guard);
    break;
  case NODE_AND:
  case NODE_ALL:
    if (flip) expand_disjunction(e, f, guard);
    for (uint32_t i = pl_arity(&n); !flip && i-- && pl_tick(e->sink.ctx, 1);)
      pl_conjoin(e, pl_child(&n, i), guard);
    break;
  case NODE_FALSE:
  case NODE_VARIABLE:
  case NODE_BIT: STATE(e, pl_literal_of(e, f), guard); break;
  default: e->partner->takes(e->partner, (obligation){f, guard}); break;
  }
}

void pl_discharge(encoder *e) {
  assert(!e->stack.size || !pl_ok(e->sink.ctx));
  while (e->obligations.size && pl_tick(e->sink.ctx, 2)) {
    const obligation next = POP(e->obligations);
    expand(e, next.f, next.guard);
  }
}

void pl_encode_assert(encoder *e, ref f, lit guard) {
  pl_survey(e, f);
  if (guard == LIT_FALSE && pl_has_literal(e, f))
    EMIT(&e->sink, pl_literal_of(e, f));
  else
    pl_conjoin(e, f, guard);
  pl_discharge(e);
}

lit pl_encode_literal(encoder *e, ref f) {
  pl_survey(e, f);
  const lit l = pl_need(e, f);
  pl_discharge(e);
  return l;
}

void pl_encode_disjunction(encoder *e, ref f) {
  context *const ctx = e->sink.ctx;
  pl_survey(e, f);
  e->disjuncts.size = 0;
  if (is_disjunction(ctx, f) && pl_take_inline(e, f))
    gather(e, f);
  else
    PUSH(ctx, e->disjuncts, f);
  name_disjuncts(e);
  if (!e->obligations.size) return;

  const lit_array result = e->clause;
  e->clause = (lit_array){0};
  pl_discharge(e);
  RELEASE(ctx, e->clause);
  e->clause = result;
}
