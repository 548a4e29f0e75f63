#include "base/sort.h"
#include "formula/operators.h"
#include "model/translate/steps.h"

// The limit on an element's items times the values that it is compared with. Beyond it, the clauses
// for each such pair slow the search more than they shorten it.
enum { MOST_COMPARISONS = 2500 };

// One item is picked, and the value lies between the weighted ends of their ranges.
static void relax_element(translator *t, ref element) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, element);
  const integer own = pl_own_integer(ctx, element);
  linear one = {.constant = -1}, above = {0}, below = {0};
  pl_linear_add(ctx, &above, element, 1);
  pl_linear_add(ctx, &below, pl_negate(element), 1);
  for (uint32_t i = 1; i < n.length && pl_tick(ctx, 3); i++) {
    const ref picked = pl_picks(ctx, element, i);
    const integer item = pl_operand(&n, i);
    pl_linear_add(ctx, &one, picked, 1);
    pl_linear_add(ctx, &above, picked, (wide)own.low - item.low);
    pl_linear_add(ctx, &below, picked, (wide)pl_high(ctx, item) - pl_high(ctx, own));
  }

  pl_post_equation(t, &one, LIT_TRUE, ROLE_IMPLIED);
  pl_post_inequality(t, &above, LIT_TRUE, ROLE_IMPLIED);
  pl_post_inequality(t, &below, LIT_TRUE, ROLE_IMPLIED);
  RELEASE(ctx, one.terms, above.terms, below.terms);
}

// The choice constraint would be enough. An item that varies also gets inequalities, because cycle
// detection and the LP see only those.
static void define_by_choices(translator *t, ref element) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, element);
  const integer own = pl_own_integer(ctx, element);
  for (wide sign = -1; sign <= 1; sign += 2) {
    operand_array options = {0};
    pl_push_operand(t, &options, sign, own, LIT_TRUE);
    for (uint32_t i = 1; i < n.length && pl_tick(ctx, 5); i++) {
      const integer item = pl_operand(&n, i);
      const lit picked = pl_equivalent(t->encoder, pl_picks(ctx, element, i));
      if (!pl_is_fixed(item)) pl_post_difference(t, sign, own, item, 0, picked);
      pl_push_operand(t, &options, sign, item, picked);
    }
    pl_post(t, (constraint){CONSTRAINT_CHOICE, .condition = LIT_TRUE}, &options);
  }
}

// Returns the bound literal for a value of a table. It also stands for exceeding the value before.
static lit step_up(translator *t, ref element, uint64_t before, uint64_t offset) {
  context *const ctx = pl_context_of(t);
  const lit reached = pl_equivalent(t->encoder, pl_atom_at_least(ctx, element, offset));
  if (offset > before + 1)
    pl_add_link(ctx, &t->program, pl_view_of(t, element), before + 1, reached);
  return reached;
}

// A table of constants gets a bound literal for each of its values. A bound then has one literal as
// its reason, where a choice constraint would name every item that is excluded.
static void define_by_steps(translator *t, ref element) {
  context *const ctx = pl_context_of(t);
  sink *const s = &t->encoder->sink;
  const node n = *pl_node(ctx, element);
  keyed_array items = {0};
  lit_array picks = {0};
  for (uint32_t i = 1; i < n.length && pl_tick(ctx, 5); i++) {
    const lit picked = pl_equivalent(t->encoder, pl_picks(ctx, element, i));
    const wide offset = (wide)pl_operand(&n, i).low - pl_own_integer(ctx, element).low;
    PUSH(ctx, items, (keyed){(uint64_t)offset, picked});
  }
  pl_sort(ctx, items.at, items.size);

  lit reached = LIT_TRUE;
  for (size_t i = 0; i < items.size && pl_tick(ctx, 10);) {
    const uint64_t offset = items.at[i].key;
    for (picks.size = 0; i < items.size && items.at[i].key == offset; i++)
      PUSH(ctx, picks, (lit)items.at[i].value);
    const lit passed = i < items.size ? step_up(t, element, offset, items.at[i].key) : LIT_FALSE;
    EMIT(s, reached, pl_not(passed));
    for (size_t k = 0; k < picks.size; k++) {
      EMIT(s, pl_not(picks.at[k]), reached);
      EMIT(s, pl_not(picks.at[k]), pl_not(passed));
    }
    if (APPEND(ctx, picks, ((const lit[]){pl_not(reached), passed}), 2))
      pl_emit(s, picks.at, picks.size);
    reached = passed;
  }
  RELEASE(ctx, items, picks);
}

void pl_define_element(translator *t, ref element) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, element);
  const ref index = pl_operand(&n, 0).atom;
  if (pl_kind(ctx, index) == NODE_INTEGER && pl_is_unary(pl_node(ctx, index)))
    pl_encode_variable(t->encoder, index);

  bool is_table = true;
  for (uint32_t i = 1; i < n.length; i++) is_table &= pl_is_fixed(pl_operand(&n, i));
  (is_table ? define_by_steps : define_by_choices)(t, element);
  if (pl_is_relaxed(t)) relax_element(t, element);
}

static ref compared_variable(const translator *t, ref atom) {
  const node *const n = pl_node(pl_context_of(t), atom);
  const bool is_comparison = n->kind == NODE_EQUALS || n->kind == NODE_AT_LEAST;
  return is_comparison && pl_is_order_encoded(t, n->first) &&
                 !pl_has_holes(pl_node(pl_context_of(t), n->first))
             ? n->first
             : REF_FALSE;
}

// Adds to `out` a look-up that is worth as much as the terms, which all compare the variable.
static void add_table(translator *t, ref variable, const term_array *terms, linear *out) {
  context *const ctx = pl_context_of(t);
  const size_t count = (size_t)pl_width(ctx, variable) + 1;
  integer *const table = NEW(ctx, integer, count);
  for (const term *own = terms->at; table && own < terms->at + terms->size; own++) {
    const node *const n = pl_node(ctx, own->atom);
    for (size_t i = 0; i < count; i++)
      if ((n->kind == NODE_EQUALS ? i == n->bound : i >= n->bound) != pl_is_negation(own->atom))
        table[i].low += (int64_t)own->weight;
  }
  if (table) {
    const integer found = pl_integer_element(ctx, (integer){variable, .low = 1}, table, count);
    pl_survey(t->encoder, found.atom);
    pl_add_integer(ctx, out, found, 1);
  }
  pl_free(ctx, table);
}

void pl_gather_values(translator *t, linear *l) {
  context *const ctx = pl_context_of(t);
  if (pl_linear_normalise(ctx, l) > INT64_MAX) return;
  keyed_array by_variable = {0};
  linear rest = {.constant = l->constant};
  for (size_t i = 0; i < l->terms.size && pl_tick(ctx, 2); i++) {
    const ref variable = compared_variable(t, l->terms.at[i].atom);
    if (pl_constant(variable))
      PUSH(ctx, rest.terms, l->terms.at[i]);
    else
      PUSH(ctx, by_variable, (keyed){pl_node(ctx, variable)->key, i});
  }
  pl_sort_within(ctx, by_variable.at, by_variable.size);

  term_array group = {0};
  for (size_t i = 0; i < by_variable.size && pl_tick(ctx, 2) && pl_ok(ctx); i++) {
    PUSH(ctx, group, l->terms.at[by_variable.at[i].value]);
    if (!group.size ||
        (i + 1 < by_variable.size && by_variable.at[i + 1].key == by_variable.at[i].key))
      continue;
    // A table has a literal for every value, so it is made only if most have a term.
    const ref variable = compared_variable(t, group.at->atom);
    if (2 * group.size > pl_width(ctx, variable) + 1)
      add_table(t, variable, &group, &rest);
    else
      APPEND(ctx, rest.terms, group.at, group.size);
    group.size = 0;
  }
  RELEASE(ctx, by_variable, group, l->terms);
  *l = rest;
}

static bool is_small_for(const context *ctx, ref number, wide values) {
  const node *const n = pl_node(ctx, number);
  return n->kind == NODE_ELEMENT && values * n->length <= MOST_COMPARISONS;
}

// Most uses of such an element are equalities, so half of the uses estimates their number.
bool pl_has_few_picks(const translator *t, ref number) {
  return is_small_for(pl_context_of(t), number, pl_uses(t->encoder, number) / 2);
}

ref pl_picks_value(context *ctx, ref equality) {
  const ref element = pl_node(ctx, equality)->first;
  const node n = *pl_node(ctx, element);
  const wide value = (wide)pl_own_integer(ctx, element).low + pl_node(ctx, equality)->bound;
  ref_array constraints = {0}, supports = {0};
  for (uint32_t i = 1; i < n.length && pl_spend(ctx, 5); i++) {
    const integer item = pl_operand(&n, i);
    const ref picked = pl_picks(ctx, element, i),
              is_it = pl_atom_equals(ctx, item.atom, value - item.low);
    const ref fits = pl_negate_if(is_it, pl_is_negation(equality));
    const ref if_picked = pl_implies(ctx, picked, fits);
    PUSH(ctx, constraints, if_picked);
    if (!pl_is_false(fits)) PUSH(ctx, supports, picked);
  }
  const ref result = pl_and(ctx, pl_all(ctx, constraints.at, constraints.size),
                            pl_any(ctx, supports.at, supports.size));
  RELEASE(ctx, constraints, supports);
  return result;
}

void pl_equate_by_values(translator *t, obligation o) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, o.f), sum = *pl_node(ctx, n.first);
  if (sum.kind != NODE_SUM || sum.length != 2 || pl_weights(&sum)[0] != 1 ||
      pl_weights(&sum)[1] != 1)
    return;
  const uint32_t side = pl_is_order_encoded(t, pl_child(&sum, 1));
  const ref variable = pl_child(&sum, side), element = pl_child(&sum, 1 - side);
  if (!pl_is_order_encoded(t, variable)) return;
  const node own = *pl_node(ctx, variable);
  if (!is_small_for(ctx, element, pl_digit_count(&own))) return;

  for (size_t i = 0; i <= pl_digit_count(&own) && pl_tick(ctx, 10); i++) {
    const uint64_t plain = i ? pl_digit_offset(&own, i - 1) : 0;
    const uint64_t offset = pl_is_negation(variable) ? pl_width(ctx, variable) - plain : plain;
    const ref same = pl_iff(ctx, pl_atom_equals(ctx, variable, offset),
                            pl_atom_equals(ctx, element, (wide)n.bound - offset));
    pl_survey(t->encoder, same);
    pl_conjoin(t->encoder, same, o.guard);
  }
}
