#include "propagate/definitions.h"

#include "formula/operators.h"

// `factor * a`. A sum stays one term, so that it is its view that the constraint is about.
static void add_integer(context *ctx, linear *l, integer a, wide factor) {
  l->constant += factor * a.low;
  pl_linear_add(ctx, l, a.atom, factor);
}

// If the condition holds, `sign * (a - b) >= gap`.
static void require_gap(translator *t, wide sign, integer a, integer b, wide gap, lit condition) {
  context *const ctx = pl_context_of(t);
  linear l = {.constant = -gap};
  add_integer(ctx, &l, a, sign);
  add_integer(ctx, &l, b, -sign);
  pl_require(t, &l, condition, ROLE_ENFORCED);
  RELEASE(ctx, l.terms);
}

// Keeps the integer's nodes alive, and gives it back.
static integer surveyed(translator *t, integer a) {
  pl_survey(t->encoder, a.atom);
  return a;
}

static void define_sum(translator *t, ref sum) {
  linear l = pl_open_sum(t, sum);
  pl_linear_add(pl_context_of(t), &l, sum, -1);
  pl_gather_multiples(t, &l);
  pl_require_zero(t, &l, LIT_TRUE, ROLE_ENFORCED);
  RELEASE(pl_context_of(t), l.terms);
}

// A maximum is no less than any operand, and no more than some. `sign` is -1 for a minimum.
static void define_extreme(translator *t, const node *n, integer own, wide sign) {
  operand_array options = {0};
  pl_push_operand(t, &options, -sign, own, LIT_TRUE);
  for (uint32_t i = 0; i < n->length && pl_tick(pl_context_of(t), 5); i++) {
    require_gap(t, sign, own, pl_operand(n, i), 0, LIT_TRUE);
    pl_push_operand(t, &options, -sign, pl_operand(n, i), LIT_TRUE);
  }
  pl_post(t, (rule){CONSTRAINT_CHOICE, .condition = LIT_TRUE}, &options);
}

// The same for `a` and `-a`.
static void define_abs(translator *t, integer a, integer own) {
  context *const ctx = pl_context_of(t);
  operand_array options = {0};
  pl_push_operand(t, &options, -1, own, LIT_TRUE);
  for (wide sign = -1; sign <= 1; sign += 2) {
    linear l = {0};
    add_integer(ctx, &l, own, 1);
    add_integer(ctx, &l, a, sign);
    pl_require(t, &l, LIT_TRUE, ROLE_ENFORCED);
    RELEASE(ctx, l.terms);
    pl_push_operand(t, &options, sign, a, LIT_TRUE);
  }
  pl_post(t, (rule){CONSTRAINT_CHOICE, .condition = LIT_TRUE}, &options);
}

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

  pl_require_zero(t, &one, LIT_TRUE, ROLE_IMPLIED);
  pl_require(t, &above, LIT_TRUE, ROLE_IMPLIED);
  pl_require(t, &below, LIT_TRUE, ROLE_IMPLIED);
  RELEASE(ctx, one.terms);
  RELEASE(ctx, above.terms);
  RELEASE(ctx, below.terms);
}

// The choice would do alone. An item that varies gets inequalities too, because cycles and the
// linear relaxation are made of those.
static void define_element(translator *t, ref element, integer own) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, element);
  const ref index = pl_operand(&n, 0).atom;
  if (pl_kind(ctx, index) == NODE_INTEGER && pl_is_unary(pl_node(ctx, index)))
    pl_spell(t->encoder, index);

  for (wide sign = -1; sign <= 1; sign += 2) {
    operand_array options = {0};
    pl_push_operand(t, &options, sign, own, LIT_TRUE);
    for (uint32_t i = 1; i < n.length && pl_tick(ctx, 5); i++) {
      const integer item = pl_operand(&n, i);
      const lit picked = pl_equivalent(t->encoder, pl_picks(ctx, element, i));
      if (!pl_is_fixed(item)) require_gap(t, sign, own, item, 0, picked);
      pl_push_operand(t, &options, sign, item, picked);
    }
    pl_post(t, (rule){CONSTRAINT_CHOICE, .condition = LIT_TRUE}, &options);
  }
  if (pl_is_relaxed(t)) relax_element(t, element);
}

// a * b + c = d
static void require_product(translator *t, const integer four[4]) {
  operand_array operands = {0};
  for (size_t i = 0; i < 4; i++) pl_push_operand(t, &operands, 1, four[i], LIT_TRUE);
  pl_post(t, (rule){CONSTRAINT_PRODUCT, .condition = LIT_TRUE}, &operands);
}

// The operand as `constant + weight * atom`, with an atom that is not negated.
static term lone_term(context *ctx, integer a, wide *constant) {
  const node *const n = pl_node(ctx, a.atom);
  term only = {a.atom, 1};
  if (n->kind == NODE_SUM && n->length == 1)
    only = (term){pl_negate_if(pl_child(n, 0), pl_is_negation(a.atom)), pl_weights(n)[0]};
  *constant = a.low + (pl_is_negation(only.atom) ? only.weight * pl_height(ctx, only.atom) : 0);
  return (term){pl_plain(only.atom), pl_is_negation(only.atom) ? -only.weight : only.weight};
}

// Factors that move together, such as a price and the sales that it leaves, make a parabola. As a
// square it has far better bounds than two factors that seem free.
static void define_product(translator *t, integer a, integer b, integer own) {
  context *const ctx = pl_context_of(t);
  require_product(t, (const integer[]){a, b, pl_integer_constant(0), own});
  wide from_a = 0, from_b = 0;
  const term x = lone_term(ctx, a, &from_a), y = lone_term(ctx, b, &from_b);
  const bool is_square = pl_same(a.atom, b.atom) && a.low == b.low;
  if (!pl_same(x.atom, y.atom) || is_square || pl_height(ctx, x.atom) > INT32_MAX) return;

  const integer base = {.atom = x.atom};
  linear l = {.constant = from_a * from_b};
  add_integer(ctx, &l, surveyed(t, pl_integer_multiply(ctx, base, base)), x.weight * y.weight);
  add_integer(ctx, &l, base, from_a * y.weight + from_b * x.weight);
  add_integer(ctx, &l, own, -1);
  bool is_small = true;
  for (size_t i = 0; i < l.terms.size; i++)
    is_small &= pl_magnitude(l.terms.at[i].weight) <= INT32_MAX;
  if (is_small) pl_require_zero(t, &l, LIT_TRUE, ROLE_ENFORCED);
  RELEASE(ctx, l.terms);
}

static ref compared_with_zero(context *ctx, integer a, relation how) {
  return pl_integer_compare(ctx, a, how, pl_integer_constant(0), ENCODING_AUTO);
}

// quotient * b + remainder = a, and the remainder is from 0 towards b.
static void require_division(translator *t, const node *n, integer quotient, integer remainder) {
  context *const ctx = pl_context_of(t);
  const integer a = pl_operand(n, 0), given = pl_operand(n, 1), zero = pl_integer_constant(0);
  const integer b = surveyed(t, pl_integer_ite(ctx, compared_with_zero(ctx, given, RELATION_EQ),
                                               pl_integer_constant(1), given));
  const lit positive = pl_equivalent(t->encoder, compared_with_zero(ctx, given, RELATION_GE));
  for (wide sign = -1; sign <= 1; sign += 2) {
    require_gap(t, sign, remainder, zero, 0, pl_flip_if(positive, sign < 0));
    require_gap(t, sign, b, remainder, 1, pl_flip_if(positive, sign < 0));
  }

  if (!pl_is_fixed(b) && !pl_is_fixed(quotient)) {
    require_product(t, (const integer[]){quotient, b, remainder, a});
    return;
  }
  linear l = {0};
  add_integer(ctx, &l, pl_is_fixed(b) ? quotient : b, pl_is_fixed(b) ? b.low : quotient.low);
  add_integer(ctx, &l, remainder, 1);
  add_integer(ctx, &l, a, -1);
  pl_require_zero(t, &l, LIT_TRUE, ROLE_ENFORCED);
  RELEASE(ctx, l.terms);
}

// The two halves of a division are defined together, by whichever is first.
static void define_division(translator *t, ref half, integer own) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, half);
  const integer other = surveyed(t, pl_other_half(ctx, half));
  pl_cell(ctx, &t->views, pl_index(half))->flags = 1;
  if (!pl_is_fixed(other) && pl_peek_cell(&t->views, pl_index(other.atom)).flags) return;
  const bool is_quotient = n.kind == NODE_QUOTIENT;
  require_division(t, &n, is_quotient ? own : other, is_quotient ? other : own);
}

void pl_define(translator *t, ref number) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, number);
  if (n.kind == NODE_SUM) {
    define_sum(t, number);
    return;
  }

  const integer own = pl_own_integer(ctx, number);
  switch (n.kind) {
  case NODE_MAX: define_extreme(t, &n, own, 1); break;
  case NODE_MIN: define_extreme(t, &n, own, -1); break;
  case NODE_ABS: define_abs(t, pl_operand(&n, 0), own); break;
  case NODE_ELEMENT: define_element(t, number, own); break;
  case NODE_PRODUCT: define_product(t, pl_operand(&n, 0), pl_operand(&n, 1), own); break;
  default: define_division(t, number, own); break;
  }
}
