#include "encode/tseitin.h"

#include "base/sort.h"

// A node's cell holds its literal (for a sum, the number of its counter) and these flags. The last
// three are shifted left by one for the negated node.
enum { SEEN = 1, SHARED = 2, DEFINED = 4, INLINED = 16, ASSERTED = 64 };

static cell *state_of(encoder *e, ref f) { return pl_cell(e->sink.ctx, &e->states, pl_index(f)); }

// Sets one of the flags that have a polarity. Returns whether it was clear.
static bool claim(cell *state, uint32_t flag, ref f) {
  const uint32_t bit = flag << pl_is_negation(f), before = state->flags;
  state->flags |= bit;
  return !(before & bit);
}

void pl_encoder_free(encoder *e) {
  context *const ctx = e->sink.ctx;
  while (e->counters.size) pl_counter_free(POP(e->counters));
  pl_drop_all(ctx, &e->roots);
  pl_sparse_free(ctx, &e->states);
  RELEASE(ctx, e->variables);
  RELEASE(ctx, e->obligations);
  RELEASE(ctx, e->counters);
  RELEASE(ctx, e->stack);
  RELEASE(ctx, e->disjuncts);
  RELEASE(ctx, e->clause);
}

static void oblige(encoder *e, ref f, lit guard) {
  PUSH(e->sink.ctx, e->obligations, (obligation){f, guard});
}

static lit need(encoder *e, ref f) {
  if (pl_constant(f)) return pl_literal_of(e, f);
  cell *const state = state_of(e, f);
  if (!state->value) state->value = pl_new_lit(&e->sink);
  const lit l = pl_flip_if(state->value, pl_is_negation(f));
  if (claim(state, DEFINED, f)) oblige(e, f, pl_not(l));
  return l;
}

static bool can_inline(cell state, ref f) {
  return !pl_constant(f) && !state.value &&
         !(state.flags & (SHARED | (uint32_t)INLINED << pl_is_negation(f)));
}

// A node is written out in place at most once in each polarity, which keeps the result linear.
static bool take_inline(encoder *e, ref f) {
  cell *const state = state_of(e, f);
  return can_inline(*state, f) && claim(state, INLINED, f);
}

static void conjunct(encoder *e, ref f, lit guard) {
  cell *const state = state_of(e, f);
  if (guard == LIT_FALSE) {
    if (claim(state, ASSERTED, f)) oblige(e, f, guard);
  } else if (take_inline(e, f)) {
    oblige(e, f, guard);
  } else {
    const lit l = need(e, f);
    EMIT(&e->sink, guard, l);
  }
}

static void meet(encoder *e, ref f) {
  cell *const state = state_of(e, f);
  if (state->flags & SEEN)
    state->flags |= SHARED;
  else
    PUSH(e->sink.ctx, e->stack, f);
  state->flags |= SEEN;
}

// Finds which of the new nodes are shared, and numbers the new variables in their order of
// creation.
static void survey(encoder *e, ref root) {
  context *const ctx = e->sink.ctx;
  keyed_array found = {0};
  meet(e, root);
  if (e->stack.size) pl_keep(ctx, &e->roots, root);
  while (e->stack.size && pl_tick(ctx, 3)) {
    const ref f = pl_plain(POP(e->stack));
    const node n = *pl_node(ctx, f);
    for (uint32_t i = pl_arity(&n); i-- && pl_tick(ctx, 1);) meet(e, pl_child(&n, i));
    if (n.kind != NODE_VARIABLE) continue;
    PUSH(ctx, found, (keyed){n.key, f.code});
    if (pl_is_false(n.first)) continue;
    meet(e, n.first);
    conjunct(e, n.first, LIT_FALSE);
  }

  pl_sort(ctx, found.at, found.size);
  for (size_t i = 0; i < found.size && pl_tick(ctx, 1); i++) {
    const ref variable = {(uint32_t)found.at[i].value};
    cell *const state = state_of(e, variable);
    state->value = pl_new_lit(&e->sink);
    state->flags |= DEFINED | DEFINED << 1;
    PUSH(ctx, e->variables, variable);
  }
  RELEASE(ctx, found);
}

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
    if (!pl_same(g, f) && !(is_disjunction(ctx, g) && take_inline(e, g))) {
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
    e->clause.at[e->clause.size++] = need(e, e->disjuncts.at[i]);
}

static void expand_disjunction(encoder *e, ref f, lit guard) {
  gather(e, f);
  // In "a or b" one side can be the guard of the other, which saves that one its variable.
  for (size_t side = 2; guard == LIT_FALSE && e->disjuncts.size == 2 && side--;) {
    const ref kept = e->disjuncts.at[side];
    if (!take_inline(e, kept)) continue;
    oblige(e, kept, need(e, e->disjuncts.at[1 - side]));
    return;
  }
  name_disjuncts(e);
  if (PUSH(e->sink.ctx, e->clause, guard)) pl_emit(&e->sink, e->clause.at, e->clause.size);
}

// Unless `guard` holds: if `condition` then `then`, else `otherwise`.
static void expand_choice(encoder *e, ref condition, ref then, ref otherwise, lit guard) {
  const lit no = need(e, pl_negate(condition)), yes = need(e, condition);
  const lit first = need(e, then), second = need(e, otherwise);
  EMIT(&e->sink, no, first, guard);
  EMIT(&e->sink, yes, second, guard);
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
    if (PUSH(ctx, e->clause, guard)) pl_emit(&e->sink, e->clause.at, e->clause.size);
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

// Each input implies its formula; flipped, it is implied by it.
static addends inputs_of(encoder *e, ref sum, bool flip) {
  context *const ctx = e->sink.ctx;
  const node n = *pl_node(ctx, sum);
  addends inputs = {0};
  for (uint32_t i = 0; i < n.length && pl_tick(ctx, 2); i++) {
    const ref atom = n.list->items[i];
    const uint32_t height = pl_height(ctx, atom);
    if (!RESERVE(ctx, e->clause, height)) break;
    for (uint32_t level = 1; level <= height; level++)
      e->clause.at[level - 1] =
          pl_flip_if(need(e, pl_negate_if(pl_rung(ctx, atom, level), flip)), flip);
    pl_spend(ctx, height);
    pl_addends_add(ctx, &inputs, e->clause.at, height, pl_weights(&n)[i]);
  }
  return inputs;
}

static void expand_bound(encoder *e, ref f, lit guard) {
  context *const ctx = e->sink.ctx;
  const node n = *pl_node(ctx, f);
  const bool flip = pl_is_negation(f);
  const encoding wanted = n.tag ? (encoding)n.tag : e->preferred;
  addends inputs = inputs_of(e, n.first, flip);
  assert(!pl_ok(ctx) || (n.bound >= 1 && n.bound <= inputs.total));
  const uint64_t k = flip ? inputs.total - n.bound + 1 : n.bound;
  cell *const state = state_of(e, n.first);

  const bool has_no_ladder = inputs.items.size == inputs.rungs.size;
  if (e->take_row && guard == LIT_FALSE && !wanted && has_no_ladder) {
    e->take_row(e->row_owner, &inputs, flip, k);
  } else {
    if (!state->value && RESERVE(ctx, e->counters, e->counters.size + 1)) {
      e->counters.at[e->counters.size++] = pl_counter_new(&e->sink, &inputs);
      state->value = (uint32_t)e->counters.size;
    }
    if (pl_ok(ctx)) pl_counter_require(e->counters.at[state->value - 1], flip, k, guard, wanted);
  }
  pl_addends_free(ctx, &inputs);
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
  case NODE_AT_LEAST: expand_bound(e, f, guard); break;
  case NODE_CLAUSES: (flip ? expand_negated_clause_set : expand_clause_set)(e, f, guard); break;
  case NODE_AND:
  case NODE_ALL:
    if (flip) expand_disjunction(e, f, guard);
    for (uint32_t i = pl_arity(&n); !flip && i-- && pl_tick(e->sink.ctx, 1);)
      conjunct(e, pl_child(&n, i), guard);
    break;
  default:
    assert(n.kind == NODE_VARIABLE || n.kind == NODE_FALSE);
    EMIT(&e->sink, pl_literal_of(e, f), guard);
    break;
  }
}

static void discharge(encoder *e) {
  assert(!e->stack.size || !pl_ok(e->sink.ctx));
  while (e->obligations.size && pl_tick(e->sink.ctx, 2)) {
    const obligation next = POP(e->obligations);
    expand(e, next.f, next.guard);
  }
}

void pl_encode_assert(encoder *e, ref f, lit guard) {
  survey(e, f);
  if (guard == LIT_FALSE && pl_has_literal(e, f))
    EMIT(&e->sink, pl_literal_of(e, f));
  else
    conjunct(e, f, guard);
  discharge(e);
}

bool pl_has_literal(const encoder *e, ref f) {
  return pl_peek_cell(&e->states, pl_index(f)).flags & (uint32_t)DEFINED << pl_is_negation(f);
}

lit pl_encode_literal(encoder *e, ref f) {
  survey(e, f);
  const lit l = need(e, f);
  discharge(e);
  return l;
}

void pl_encode_disjunction(encoder *e, ref f) {
  context *const ctx = e->sink.ctx;
  survey(e, f);
  e->disjuncts.size = 0;
  if (is_disjunction(ctx, f) && take_inline(e, f))
    gather(e, f);
  else
    PUSH(ctx, e->disjuncts, f);
  name_disjuncts(e);
  if (!e->obligations.size) return;

  const lit_array result = e->clause;
  e->clause = (lit_array){0};
  discharge(e);
  RELEASE(ctx, e->clause);
  e->clause = result;
}

ref *pl_number_variables(const encoder *e) {
  ref *const numbered = NEW(e->sink.ctx, ref, e->sink.variables);
  for (size_t i = 0; numbered && i < e->variables.size; i++)
    numbered[pl_variable(pl_literal_of(e, e->variables.at[i])) - 1] = e->variables.at[i];
  return numbered;
}

model *pl_decode(const encoder *e, const uint8_t *values) {
  context *const ctx = e->sink.ctx;
  size_t count = 0;
  for (size_t i = 0; i < e->variables.size; i++)
    count += pl_holds(values, pl_literal_of(e, e->variables.at[i]));
  model *const m = pl_model_new(ctx, count);
  for (size_t i = 0; m && i < e->variables.size; i++)
    if (pl_holds(values, pl_literal_of(e, e->variables.at[i])))
      pl_model_set(m, pl_node(ctx, e->variables.at[i])->key);
  pl_spend(ctx, e->variables.size);
  return m;
}
