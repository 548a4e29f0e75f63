#include "query/soft_rules.h"

#include "base/numbers.h"

void pl_add_soft_formula(context *ctx, soft_rules *rules, ref f) {
  const integer broken = {.atom = pl_negate(f)};
  if (PUSH(ctx, rules->amounts, broken)) pl_pin_integer(ctx, broken);
}

void pl_add_soft_integer(context *ctx, soft_rules *rules, integer a) {
  if (PUSH(ctx, rules->amounts, a)) pl_pin_integer(ctx, a);
  rules->has_integer = true;
}

void pl_soft_rules_free(context *ctx, soft_rules *rules) {
  while (rules->amounts.size) pl_unpin_integer(ctx, POP(rules->amounts));
  RELEASE(ctx, rules->amounts);
  pl_weights_free(ctx, &rules->weights);
}

// Long multiplication, by one limb of the amount at a time.
void pl_cost_of_rule(context *ctx, const soft_rules *rules, size_t i, wide amount, bigint *out) {
  bigint part = {0};
  pl_bigint_set(ctx, out, 0);
  size_t shift = 0;
  for (wide left = pl_magnitude(amount); left; left >>= LIMB_BITS, shift += LIMB_BITS) {
    if (!(uint32_t)left) continue;
    pl_weight_at(ctx, &rules->weights, i, &part);
    pl_bigint_scale(ctx, &part, (uint32_t)left, 0);
    pl_bigint_shift_left(ctx, &part, shift);
    pl_bigint_add(ctx, out, &part);
  }
  if (amount < 0) pl_bigint_negate(out);
  pl_bigint_free(ctx, &part);
}

typedef struct {
  context *ctx;
  const soft_rules *rules;
  size_t index;
  ref_array *hard;
  soft_list *soft;
} statement_of_rule;

// Where the formula holds, the rule costs that much more of its weight.
static void charge(const statement_of_rule *s, ref f, wide amount) {
  decimal cost = {.places = s->rules->weights.places};
  pl_cost_of_rule(s->ctx, s->rules, s->index, amount, &cost.digits);
  pl_weights_add(s->ctx, &s->soft->weights, &cost);
  if (pl_ok(s->ctx)) pl_keep(s->ctx, &s->soft->formulas, pl_negate(f));
  pl_bigint_free(s->ctx, &cost.digits);
}

static void charge_bits(const statement_of_rule *s, term t) {
  linear difference = {0};
  pl_linear_add(s->ctx, &difference, t.atom, 1);
  for (unsigned place = 0; place < pl_bit_width(pl_width(s->ctx, t.atom)); place++) {
    const ref bit = pl_fresh(s->ctx, NULL, 0);
    pl_linear_add(s->ctx, &difference, bit, -((wide)1 << place));
    charge(s, bit, t.weight << place);
  }
  pl_keep(s->ctx, s->hard, pl_linear_compare(s->ctx, &difference, RELATION_EQ, ENCODING_AUTO));
  RELEASE(s->ctx, difference.terms);
}

static void state_rule(const statement_of_rule *s) {
  context *const ctx = s->ctx;
  const integer a = s->rules->amounts.at[s->index];
  if (!pl_is_false(a.undefined)) pl_keep(ctx, s->hard, pl_negate(a.undefined));
  linear l = {.constant = a.low};
  if (pl_is_number(pl_node(ctx, a.atom))) {
    pl_linear_add(ctx, &l, a.atom, 1);
    pl_linear_flatten(ctx, &l, NULL, NULL);
    pl_linear_normalise(ctx, &l);
  } else {
    charge(s, a.atom, 1);
  }
  for (size_t i = 0; i < l.terms.size && pl_spend(ctx, 20) && pl_ok(ctx); i++) {
    if (pl_is_number(pl_node(ctx, l.terms.at[i].atom)))
      charge_bits(s, l.terms.at[i]);
    else
      charge(s, l.terms.at[i].atom, l.terms.at[i].weight);
  }
  if (l.constant) charge(s, REF_TRUE, l.constant);
  RELEASE(ctx, l.terms);
}

void pl_state_soft_rules(context *ctx, const soft_rules *rules, ref_array *hard, soft_list *soft) {
  assert(!soft->formulas.size);
  if (!rules->has_integer) pl_weights_copy(ctx, &soft->weights, &rules->weights);
  for (size_t i = 0; i < rules->amounts.size && pl_spend(ctx, 2) && pl_ok(ctx); i++) {
    if (rules->has_integer)
      state_rule(&(statement_of_rule){ctx, rules, i, hard, soft});
    else
      pl_keep(ctx, &soft->formulas, pl_negate(rules->amounts.at[i].atom));
  }
}

// Whether the whole cost can be one integer on any solver, with a constant below that.
static bool fits_one_objective(const context *ctx, const soft_rules *rules,
                               double largest_constant) {
  const double widest = (double)WIDEST_BIT_BLASTED / 2;
  double width = 0, constant = 0;
  for (size_t i = 0; i < rules->amounts.size; i++) {
    const integer a = rules->amounts.at[i];
    const double weight = (double)pl_magnitude(rules->weights.at[i]);
    width += weight * (double)MAX(pl_width(ctx, a.atom), 1);
    constant += weight * (double)pl_magnitude(a.low);
  }
  return width < widest && constant < largest_constant;
}

bool pl_sum_soft_rules(context *ctx, const soft_rules *rules, ref_array *hard, integer *cost) {
  const double room_in_64_bits = 0x1p60;
  if (!pl_ok(ctx) || !rules->has_integer || rules->weights.places ||
      !fits_one_objective(ctx, rules, room_in_64_bits))
    return false;
  accumulator total = {0};
  for (size_t i = 0; i < rules->amounts.size && pl_spend(ctx, 2); i++)
    pl_accumulate(ctx, &total, rules->amounts.at[i], rules->weights.at[i]);
  *cost = pl_accumulated(ctx, &total);
  pl_keep(ctx, hard, pl_negate(cost->undefined));
  return true;
}

void pl_charge_soft_rules(const soft_rules *rules, optimiser *o) {
  context *const ctx = o->object.ctx;
  if (!pl_ok(ctx)) return;
  const double room_in_wide = 0x1p90;
  if (!rules->has_integer || !fits_one_objective(ctx, rules, room_in_wide)) {
    pl_state_soft_rules(ctx, rules, &o->hard, &o->soft);
    return;
  }

  linear cost = {0};
  for (size_t i = 0; i < rules->amounts.size && pl_spend(ctx, 2); i++) {
    const integer a = rules->amounts.at[i];
    if (!pl_is_false(a.undefined)) pl_keep(ctx, &o->hard, pl_negate(a.undefined));
    pl_linear_add_terms(ctx, &cost, a.atom, rules->weights.at[i]);
    cost.constant += rules->weights.at[i] * a.low;
  }
  pl_linear_normalise(ctx, &cost);
  if (pl_ok(ctx))
    pl_optimiser_set_objective(o, (integer){.atom = pl_linear_atom(ctx, &cost)}, false);
  o->constant = cost.constant;
  o->soft.weights.places = rules->weights.places;
  RELEASE(ctx, cost.terms);
}
