#include "encode/encoder.h"

#include "base/sort.h"
#include "encode/sum_encodings.h"
#include "formula/global.h"

void pl_encoder_free(encoder *e) {
  context *const ctx = e->sink.ctx;
  while (e->counters.size) pl_counter_free(POP(e->counters));
  pl_drop_all(ctx, &e->roots);
  pl_sparse_free(ctx, &e->states);
  pl_lowering_free(ctx, &e->lowered);
  RELEASE(ctx, e->variables, e->integers, e->obligations, e->counters, e->stack);
  RELEASE(ctx, e->disjuncts, e->clause);
}

lit pl_digits_of(const encoder *e, ref variable) {
  assert(pl_kind(e->sink.ctx, variable) == NODE_INTEGER);
  const uint32_t place = pl_peek_cell(&e->states, pl_index(variable)).value;
  return place ? e->integers.at[place - 1].digits : LIT_FALSE;
}

static void limit_bits(sink *s, lit first, size_t width, uint64_t most) {
  column_sum bits = {.width = (unsigned)width};
  for (size_t i = 0; i < width; i++) bits.bit[i] = pl_nth_digit(first, i);
  pl_columns_bound(s, &bits, most, true, LIT_FALSE);
}

lit pl_encode_variable(encoder *e, ref variable) {
  context *const ctx = e->sink.ctx;
  if (pl_digits_of(e, variable) || !pl_ok(ctx)) return pl_digits_of(e, variable);
  const node n = *pl_node(ctx, variable);
  const size_t count = pl_digit_count(&n);
  const lit first = pl_new_lit(&e->sink);
  for (size_t i = 1; i < count; i++) pl_new_lit(&e->sink);
  e->integers.at[pl_state_of(e, variable)->value - 1].digits = first;

  if (!pl_is_unary(&n)) limit_bits(&e->sink, first, count, pl_width(ctx, variable));
  for (size_t i = 1; pl_is_unary(&n) && i < count && pl_ok(ctx); i++)
    EMIT(&e->sink, pl_nth_digit(first, i - 1), pl_not(pl_nth_digit(first, i)));
  if (e->partner && pl_ok(ctx)) e->partner->encoded(e->partner, pl_plain(variable));
  return first;
}

void pl_encode_values(encoder *e, ref atom, size_t values) {
  const node *const n = pl_node(e->sink.ctx, atom);
  if (e->keeps_integers) return;
  // Without digits, each value would need two bound literals of its own.
  if (n->kind == NODE_INTEGER && pl_is_unary(n) && pl_digit_count(n) <= 2 * values)
    pl_encode_variable(e, atom);
}

static void meet(encoder *e, ref f) {
  cell *const state = pl_state_of(e, f);
  if (state->flags < ONE_USE) PUSH(e->sink.ctx, e->stack, f);
  if (state->flags <= UINT32_MAX - ONE_USE) state->flags += ONE_USE;
}

static void declare(encoder *e, ref variable) {
  context *const ctx = e->sink.ctx;
  if (pl_kind(ctx, variable) == NODE_VARIABLE) {
    pl_equate(e, variable, pl_new_lit(&e->sink));
    PUSH(ctx, e->variables, variable);
    return;
  }

  if (!PUSH(ctx, e->integers, (encoded_integer){variable, LIT_FALSE})) return;
  pl_state_of(e, variable)->value = (uint32_t)e->integers.size;
  if (!e->partner || e->partner->wants_digits(e->partner, variable))
    pl_encode_variable(e, variable);
}

// A bit forces its variable to get digits. So does an item of a clause set, which `list_digits`
// marks by negating it. Any other bound becomes a digit only if the variable already has digits.
static void name_digit(encoder *e, ref f) {
  const node n = *pl_node(e->sink.ctx, f), variable = *pl_node(e->sink.ctx, n.first);
  const bool is_bit = n.kind == NODE_BIT;
  if (pl_has_literal(e, f) || (!is_bit && !pl_is_unary(&variable))) return;
  const lit first =
      is_bit || pl_is_negation(f) ? pl_encode_variable(e, n.first) : pl_digits_of(e, n.first);
  if (first)
    pl_equate(e, pl_plain(f),
              pl_nth_digit(first, is_bit ? n.bound : pl_digit_from(&variable, n.bound)));
}

static void list_digits(context *ctx, ref f, ref_array *digits) {
  const node *const n = pl_node(ctx, f);
  const bool is_bound = n->kind == NODE_AT_LEAST || n->kind == NODE_BIT;
  if (is_bound && pl_kind(ctx, n->first) == NODE_INTEGER) PUSH(ctx, *digits, f);
  for (uint32_t i = 0; n->kind == NODE_CLAUSES && i < n->length; i++)
    if (pl_kind(ctx, pl_child(n, i)) != NODE_VARIABLE)
      PUSH(ctx, *digits, pl_negate(pl_child(n, i)));
}

// The comparisons that a global will make count as uses of its variables already, so that these get
// their digits before any constraint on them is encoded.
static void anticipate_uses(encoder *e, const node *global) {
  const uint32_t uses = MIN((uint32_t)pl_words(global)[WORD_GLOBAL_HEADER], MAX_ORDER_ENCODED);
  for (uint32_t i = 0; i < global->length && pl_ok(e->sink.ctx); i++) {
    const ref a = pl_child(global, i);
    if (pl_kind(e->sink.ctx, a) == NODE_INTEGER && pl_uses(e, a) < uses)
      pl_state_of(e, a)->flags += (uses - pl_uses(e, a)) * ONE_USE;
  }
}

void pl_survey(encoder *e, ref root) {
  context *const ctx = e->sink.ctx;
  meet(e, root);
  if (!e->stack.size) return;

  keyed_array found = {0};
  ref_array digits = {0};
  pl_keep(ctx, &e->roots, root);
  while (e->stack.size && pl_tick(ctx, 3)) {
    const ref f = pl_plain(POP(e->stack));
    const node n = *pl_node(ctx, f);
    for (uint32_t i = pl_arity(&n); i-- && pl_tick(ctx, 1);) meet(e, pl_child(&n, i));
    if (n.kind == NODE_VARIABLE || n.kind == NODE_INTEGER)
      PUSH(ctx, found, (keyed){n.key, f.code});
    else if (n.kind == NODE_GLOBAL)
      anticipate_uses(e, &n);
    else if (n.kind >= NODE_AT_LEAST)
      list_digits(ctx, f, &digits);
  }

  pl_sort(ctx, found.at, found.size);
  for (size_t i = 0; i < found.size && pl_tick(ctx, 1); i++)
    declare(e, (ref){(uint32_t)found.at[i].value});
  for (size_t i = 0; i < digits.size && pl_tick(ctx, 2); i++) name_digit(e, digits.at[i]);
  RELEASE(ctx, found, digits);
}

static void put_in_place(context *ctx, ref_array *numbered, lit l, ref f) {
  ref *const place = &numbered->at[pl_variable(l) - 1];
  pl_unpin(ctx, *place);
  *place = pl_pin(ctx, f);
}

void pl_number_variables(const encoder *e, ref_array *out) {
  context *const ctx = e->sink.ctx;
  for (uint32_t v = 0; v < e->sink.variables && pl_ok(ctx); v++) pl_keep(ctx, out, REF_FALSE);
  for (size_t i = 0; i < e->variables.size && pl_tick(ctx, 1); i++)
    put_in_place(ctx, out, pl_literal_of(e, e->variables.at[i]), e->variables.at[i]);

  for (size_t i = 0; i < e->integers.size; i++) {
    const encoded_integer s = e->integers.at[i];
    for (size_t k = 0; k < pl_digit_count(pl_node(ctx, s.variable)) && pl_tick(ctx, 2); k++)
      put_in_place(ctx, out, pl_nth_digit(s.digits, k), pl_digit(ctx, s.variable, k));
  }
}

static uint64_t value_of_digits(const node *variable, lit first, const uint8_t *values) {
  const bool is_unary = pl_is_unary(variable);
  uint64_t value = 0;
  for (size_t i = 0, count = pl_digit_count(variable); i < count; i++) {
    if (pl_holds(values, pl_nth_digit(first, i)))
      value += pl_digit_weight(variable, i);
    else if (is_unary)
      break;
  }
  return value;
}

uint64_t pl_decode_integer(const encoder *e, encoded_integer s, const uint8_t *values,
                           const uint64_t *numbers) {
  return s.digits ? value_of_digits(pl_node(e->sink.ctx, s.variable), s.digits, values)
                  : e->partner->value(e->partner, s.variable, numbers);
}

model *pl_decode(const encoder *e, const uint8_t *values, const uint64_t *numbers) {
  context *const ctx = e->sink.ctx;
  size_t count = e->integers.size;
  for (size_t i = 0; i < e->variables.size; i++)
    count += pl_holds(values, pl_literal_of(e, e->variables.at[i]));
  model *const m = pl_model_new(ctx, count, e->integers.size > 0);
  if (!m) return NULL;

  for (size_t i = 0; i < e->variables.size; i++)
    if (pl_holds(values, pl_literal_of(e, e->variables.at[i])))
      pl_model_set(m, pl_node(ctx, e->variables.at[i])->key, 1);
  for (size_t i = 0; i < e->integers.size; i++) {
    const encoded_integer s = e->integers.at[i];
    pl_model_set(m, pl_node(ctx, s.variable)->key, pl_decode_integer(e, s, values, numbers));
  }
  pl_spend(ctx, e->variables.size + 4 * e->integers.size);
  return m;
}

lit *pl_literals_in(const model *m, const encoder *e) {
  context *const ctx = e->sink.ctx;
  lit *const literals = NEW(ctx, lit, (size_t)e->sink.variables + 1);
  for (size_t i = 0; literals && i < e->variables.size && pl_spend(ctx, 2); i++) {
    const lit l = pl_literal_of(e, e->variables.at[i]);
    const bool holds = pl_model_has(m, pl_node(ctx, e->variables.at[i])->key);
    literals[pl_variable(l)] = pl_flip_if(l, !holds);
  }

  for (size_t i = 0; literals && i < e->integers.size; i++) {
    const encoded_integer s = e->integers.at[i];
    const node *const n = pl_node(ctx, s.variable);
    const uint64_t offset = pl_model_offset(m, n->key);
    for (size_t k = 0; s.digits && k < pl_digit_count(n) && pl_spend(ctx, 1); k++) {
      const bool holds = pl_is_unary(n) ? offset >= pl_digit_offset(n, k) : offset >> k & 1U;
      const lit l = pl_nth_digit(s.digits, k);
      literals[pl_variable(l)] = pl_flip_if(l, !holds);
    }
  }
  return literals;
}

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

// Where literals are defined both ways, the opposite direction inlines only a conjunction. Doing
// the same here keeps the clauses those of Tseitin's gates, which a counter can then eliminate.
void pl_conjoin(encoder *e, ref f, lit guard) {
  cell *const state = pl_state_of(e, f);
  const node_kind kind = pl_kind(e->sink.ctx, f);
  const bool is_conjunction = !pl_is_negation(f) && (kind == NODE_AND || kind == NODE_ALL);
  if (guard == LIT_FALSE) {
    if (claim(state, ASSERTED, f)) pl_oblige(e, f, guard);
  } else if ((is_conjunction || !e->defines_both_ways) && pl_take_inline(e, f)) {
    pl_oblige(e, f, guard);
  } else {
    const lit l = pl_need(e, f);
    STATE(e, guard, l);
  }
}
