#include "formula/operators.h"
#include "model/translate/steps.h"

// Keeps the integer's nodes alive, and returns it.
static integer surveyed(translator *t, integer a) {
  pl_survey(t->encoder, a.atom);
  return a;
}

// An order encoding is the sum of its items. One comes here from a comparison that names its
// encoding, and so is lowered to parts that do not.
static void define_sum(translator *t, ref sum) {
  const node n = *pl_node(pl_context_of(t), sum);
  linear l = n.kind == NODE_SUM ? pl_open_sum(t, sum) : (linear){0};
  for (uint32_t i = 0; n.kind == NODE_ORDER && i < n.length; i++)
    pl_linear_add(pl_context_of(t), &l, pl_child(&n, i), 1);
  pl_linear_add(pl_context_of(t), &l, sum, -1);
  pl_gather_multiples(t, &l);
  pl_post_equation(t, &l, LIT_TRUE, ROLE_ENFORCED);
  RELEASE(pl_context_of(t), l.terms);
}

// A maximum is no less than any operand, and no more than some. `sign` is -1 for a minimum.
static void define_extreme(translator *t, const node *n, integer own, wide sign) {
  operand_array options = {0};
  pl_push_operand(t, &options, -sign, own, LIT_TRUE);
  for (uint32_t i = 0; i < n->length && pl_tick(pl_context_of(t), 5); i++) {
    pl_post_difference(t, sign, own, pl_operand(n, i), 0, LIT_TRUE);
    pl_push_operand(t, &options, -sign, pl_operand(n, i), LIT_TRUE);
  }
  pl_post(t, (constraint){CONSTRAINT_CHOICE, .condition = LIT_TRUE}, &options);
}

// The same for `a` and `-a`.
static void define_abs(translator *t, integer a, integer own) {
  context *const ctx = pl_context_of(t);
  operand_array options = {0};
  pl_push_operand(t, &options, -1, own, LIT_TRUE);
  for (wide sign = -1; sign <= 1; sign += 2) {
    linear l = {0};
    pl_add_integer(ctx, &l, own, 1);
    pl_add_integer(ctx, &l, a, sign);
    pl_post_inequality(t, &l, LIT_TRUE, ROLE_ENFORCED);
    RELEASE(ctx, l.terms);
    pl_push_operand(t, &options, sign, a, LIT_TRUE);
  }
  pl_post(t, (constraint){CONSTRAINT_CHOICE, .condition = LIT_TRUE}, &options);
}

// a * b + c = d
static void require_product(translator *t, const integer four[4]) {
  operand_array operands = {0};
  for (size_t i = 0; i < 4; i++) pl_push_operand(t, &operands, 1, four[i], LIT_TRUE);
  pl_post(t, (constraint){CONSTRAINT_PRODUCT, .condition = LIT_TRUE}, &operands);
}

// The operand as `constant + weight * atom`, with an atom that is not negated.
static term lone_term(context *ctx, integer a, wide *constant) {
  const node *const n = pl_node(ctx, a.atom);
  term only = {a.atom, 1};
  if (n->kind == NODE_SUM && n->length == 1)
    only = (term){pl_negate_if(pl_child(n, 0), pl_is_negation(a.atom)), pl_weights(n)[0]};
  *constant = a.low + (pl_is_negation(only.atom) ? only.weight * pl_width(ctx, only.atom) : 0);
  return (term){pl_plain(only.atom), pl_is_negation(only.atom) ? -only.weight : only.weight};
}

// Two factors that are linear in one variable make a parabola. Stated as a square, it has far
// better bounds than a product of two independent factors.
static void define_product(translator *t, integer a, integer b, integer own) {
  context *const ctx = pl_context_of(t);
  require_product(t, (const integer[]){a, b, pl_integer_constant(0), own});
  wide from_a = 0, from_b = 0;
  const term x = lone_term(ctx, a, &from_a), y = lone_term(ctx, b, &from_b);
  const bool is_square = pl_same(a.atom, b.atom) && a.low == b.low;
  if (!pl_same(x.atom, y.atom) || is_square || pl_width(ctx, x.atom) > INT32_MAX) return;

  const integer base = {.atom = x.atom};
  linear l = {.constant = from_a * from_b};
  pl_add_integer(ctx, &l, surveyed(t, pl_integer_multiply(ctx, base, base)), x.weight * y.weight);
  pl_add_integer(ctx, &l, base, from_a * y.weight + from_b * x.weight);
  pl_add_integer(ctx, &l, own, -1);
  bool is_small = true;
  for (size_t i = 0; i < l.terms.size; i++)
    is_small &= pl_magnitude(l.terms.at[i].weight) <= INT32_MAX;
  if (is_small) pl_post_equation(t, &l, LIT_TRUE, ROLE_ENFORCED);
  RELEASE(ctx, l.terms);
}

// quotient * b + remainder = a, and the remainder is from 0 towards b.
static void require_division(translator *t, const node *n, integer quotient, integer remainder) {
  context *const ctx = pl_context_of(t);
  const integer a = pl_operand(n, 0), given = pl_operand(n, 1), zero = pl_integer_constant(0);
  const integer b =
      surveyed(t, pl_integer_ite(ctx, pl_has_value(ctx, given, 0), pl_integer_constant(1), given));
  const lit positive = pl_equivalent(t->encoder, pl_is_at_most(ctx, zero, given));
  for (wide sign = -1; sign <= 1; sign += 2) {
    pl_post_difference(t, sign, remainder, zero, 0, pl_flip_if(positive, sign < 0));
    pl_post_difference(t, sign, b, remainder, 1, pl_flip_if(positive, sign < 0));
  }

  if (!pl_is_fixed(b) && !pl_is_fixed(quotient)) {
    require_product(t, (const integer[]){quotient, b, remainder, a});
    return;
  }
  linear l = {0};
  pl_add_integer(ctx, &l, pl_is_fixed(b) ? quotient : b, pl_is_fixed(b) ? b.low : quotient.low);
  pl_add_integer(ctx, &l, remainder, 1);
  pl_add_integer(ctx, &l, a, -1);
  pl_post_equation(t, &l, LIT_TRUE, ROLE_ENFORCED);
  RELEASE(ctx, l.terms);
}

// A quotient and its remainder are defined together, when the first of them is met.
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
  if (n.kind == NODE_SUM || n.kind == NODE_ORDER) {
    define_sum(t, number);
    return;
  }

  const integer own = pl_own_integer(ctx, number);
  switch (n.kind) {
  case NODE_MAX: define_extreme(t, &n, own, 1); break;
  case NODE_MIN: define_extreme(t, &n, own, -1); break;
  case NODE_ABS: define_abs(t, pl_operand(&n, 0), own); break;
  case NODE_ELEMENT: pl_define_element(t, number); break;
  case NODE_PRODUCT: define_product(t, pl_operand(&n, 0), pl_operand(&n, 1), own); break;
  default: define_division(t, number, own); break;
  }
}
