#include "model/translate/terms.h"

#include <string.h>

// Up to this width, a sum of formulas is better encoded by a counter than given a variable.
enum { WIDEST_COUNT = 256 };

static void link_bits(translator *t, view whole, lit first, size_t count) {
  context *const ctx = pl_context_of(t);
  program *const p = &t->program;
  for (size_t side = 0; side < 2; side++) {
    constraint shape = {.condition = LIT_TRUE, .first = (uint32_t)p->terms.size};
    PUSH(ctx, p->terms, (linear_term){pl_mirror_if(whole, !side), 1});
    for (size_t i = 0; i < count; i++)
      PUSH(ctx, p->terms,
           (linear_term){pl_literal_view(pl_flip_if(pl_nth_digit(first, i), side)),
                         (uint64_t)1 << i});
    shape.most = side ? ((wide)1 << count) - 1 : pl_view_width(p, whole);
    pl_add_constraint(ctx, p, shape);
  }
}

// The digit after a hole is linked to both ends of the hole, so that a bound jumps across it.
void pl_link_digits(translator *t, ref variable) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, variable);
  const view whole = pl_peek_cell(&t->views, pl_index(variable)).value;
  const lit first = pl_digits_of(t->encoder, variable);
  if (!whole || !first) return;
  if (!pl_is_unary(&n)) link_bits(t, whole, first, pl_digit_count(&n));

  for (size_t i = 0; pl_is_unary(&n) && i < pl_digit_count(&n) && pl_tick(ctx, 1); i++) {
    const uint64_t offset = pl_digit_offset(&n, i), step = pl_digit_weight(&n, i);
    if (step > 1) pl_add_link(ctx, &t->program, whole, offset - step + 1, pl_nth_digit(first, i));
    pl_add_link(ctx, &t->program, whole, offset, pl_nth_digit(first, i));
  }
}

static variable_rank rank_of(node_kind kind) {
  return kind == NODE_INTEGER ? RANK_OWN : kind == NODE_SUM ? RANK_SUM : RANK_OPERATOR;
}

view pl_view_of(translator *t, ref atom) {
  context *const ctx = pl_context_of(t);
  encoder *const e = t->encoder;
  if (pl_constant(atom) || !pl_ok(ctx)) return VIEW_ZERO;
  if (!pl_is_number(pl_node(ctx, atom))) return pl_literal_view(pl_equivalent(t->encoder, atom));

  const bool is_variable = pl_kind(ctx, atom) == NODE_INTEGER;
  const uint64_t width = pl_width(ctx, atom);
  if (is_variable && width == 1)
    return pl_literal_view(pl_flip_if(pl_encode_variable(e, atom), pl_is_negation(atom)));

  cell *const known = pl_cell(ctx, &t->views, pl_index(atom));
  if (!known->value) {
    known->value =
        pl_add_variable(ctx, &t->program, (integer_variable){width, rank_of(pl_kind(ctx, atom))});
    if (is_variable)
      pl_link_digits(t, pl_plain(atom));
    else
      PUSH(ctx, e->obligations, (obligation){pl_plain(atom), LIT_FALSE});
  }
  return pl_mirror_if(known->value, pl_is_negation(atom));
}

// A sum that several others contain, such as a running total, is added up once.
static bool is_shared(const void *owner, ref sum) {
  const translator *const t = owner;
  const context *const ctx = pl_context_of(t);
  const bool is_large = pl_node(ctx, sum)->has_integer || pl_width(ctx, sum) > WIDEST_COUNT;
  return is_large && pl_uses(t->encoder, sum) > 1;
}

linear pl_open_sum(translator *t, ref atom) {
  context *const ctx = pl_context_of(t);
  linear l = {0};
  pl_linear_add_terms(ctx, &l, atom, 1);
  pl_linear_flatten(ctx, &l, is_shared, t);
  pl_linear_normalise(ctx, &l);
  return l;
}

// Only the widest term is tried as the one that lacks the factor.
void pl_gather_multiples(translator *t, linear *l) {
  context *const ctx = pl_context_of(t);
  const wide total = pl_linear_normalise(ctx, l);
  if (l->terms.size < 3 || total > UINT64_MAX) return;
  size_t odd = 0;
  for (size_t i = 1; i < l->terms.size; i++)
    if (pl_width(ctx, l->terms.at[i].atom) > pl_width(ctx, l->terms.at[odd].atom)) odd = i;

  const term apart = l->terms.at[odd];
  wide factor = 0;
  for (size_t i = 0; i < l->terms.size && factor != 1; i++)
    if (i != odd) factor = pl_wide_gcd(l->terms.at[i].weight, factor);
  if (!(apart.weight % factor) || pl_width(ctx, apart.atom) <= factor) return;

  uint64_t unit = 0;
  memmove(l->terms.at + odd, l->terms.at + odd + 1, (--l->terms.size - odd) * sizeof(term));
  const ref rest = pl_linear_primitive(ctx, l, &unit);
  pl_survey(t->encoder, rest);
  l->terms.size = 0;
  pl_linear_add(ctx, l, rest, unit);
  pl_linear_add(ctx, l, apart.atom, apart.weight);
}

// A formula in a lower bound on a sum needs only the implication from its literal.
static view view_within(translator *t, ref atom) {
  if (pl_is_number(pl_node(pl_context_of(t), atom))) return pl_view_of(t, atom);
  return pl_literal_view(pl_need(t->encoder, atom));
}

static void require_of_one(translator *t, term only, wide least, lit condition) {
  const ref f =
      pl_atom_at_least(pl_context_of(t), only.atom, pl_ceiling_divide(least, only.weight));
  pl_survey(t->encoder, f);
  pl_conjoin(t->encoder, f, pl_not(condition));
}

// The program has "sum >= least" as an upper bound on the sum of the mirrored views.
void pl_post_inequality(translator *t, linear *l, lit condition, constraint_role role) {
  context *const ctx = pl_context_of(t);
  const wide total = pl_linear_normalise(ctx, l), least = -l->constant;
  if (least <= 0 || condition == LIT_FALSE || !pl_ok(ctx)) return;
  if (least > total) {
    STATE(t->encoder, pl_not(condition));
    return;
  }
  if (l->terms.size == 1 && role == ROLE_ENFORCED &&
      pl_kind(ctx, l->terms.at[0].atom) != NODE_SUM) {
    require_of_one(t, l->terms.at[0], least, condition);
    return;
  }

  wide divisor = 0;
  for (size_t i = 0; i < l->terms.size && divisor != 1; i++)
    divisor = pl_wide_gcd(l->terms.at[i].weight, divisor);
  linear_term_array terms = {0}; // kept apart, since making a view may post a constraint
  for (size_t i = 0; i < l->terms.size && pl_tick(ctx, 3); i++) {
    const view mirrored = pl_mirror(view_within(t, l->terms.at[i].atom));
    if (l->terms.at[i].weight / divisor > UINT64_MAX) pl_fail_range(ctx);
    PUSH(ctx, terms, (linear_term){mirrored, (uint64_t)(l->terms.at[i].weight / divisor)});
  }

  const constraint shape = {.role = (uint8_t)role,
                            .condition = condition,
                            .first = (uint32_t)t->program.terms.size,
                            .most = (total - least) / MAX(divisor, 1)};
  APPEND(ctx, t->program.terms, terms.at, terms.size);
  pl_add_constraint(ctx, &t->program, shape);
  RELEASE(ctx, terms);
}

void pl_post_equation(translator *t, linear *l, lit condition, constraint_role role) {
  pl_post_inequality(t, l, condition, role);
  l->constant = -l->constant;
  for (size_t i = 0; i < l->terms.size; i++) l->terms.at[i].weight = -l->terms.at[i].weight;
  pl_post_inequality(t, l, condition, role);
}

void pl_add_integer(context *ctx, linear *l, integer a, wide factor) {
  l->constant += factor * a.low;
  pl_linear_add(ctx, l, a.atom, factor);
}

void pl_post_difference(translator *t, wide sign, integer a, integer b, wide gap, lit condition) {
  context *const ctx = pl_context_of(t);
  linear l = {.constant = -gap};
  pl_add_integer(ctx, &l, a, sign);
  pl_add_integer(ctx, &l, b, -sign);
  pl_post_inequality(t, &l, condition, ROLE_ENFORCED);
  RELEASE(ctx, l.terms);
}

void pl_post_value(translator *t, ref number, uint64_t value) {
  context *const ctx = pl_context_of(t);
  const view own = pl_view_of(t, number);
  for (unsigned falls = 0; falls < 2; falls++) {
    const constraint shape = {.condition = LIT_TRUE,
                              .first = (uint32_t)t->program.terms.size,
                              .most = falls ? pl_width(ctx, number) - value : value};
    PUSH(ctx, t->program.terms, (linear_term){pl_mirror_if(own, falls), 1});
    pl_add_constraint(ctx, &t->program, shape);
  }
}

void pl_push_operand(translator *t, operand_array *operands, wide sign, integer a, lit condition) {
  const view of = pl_view_of(t, a.atom);
  const wide offset = sign > 0 ? a.low : -(wide)pl_high(pl_context_of(t), a);
  PUSH(pl_context_of(t), *operands, (operand){pl_mirror_if(of, sign < 0), condition, offset});
}

void pl_post(translator *t, constraint shape, operand_array *operands) {
  context *const ctx = pl_context_of(t);
  shape.first = (uint32_t)t->program.operands.size;
  APPEND(ctx, t->program.operands, operands->at, operands->size);
  pl_add_constraint(ctx, &t->program, shape);
  RELEASE(ctx, *operands);
}

bool pl_prefer_decomposition(UNUSED translator *t, UNUSED decomposition *d, UNUSED const node *n) {
  return false;
}
