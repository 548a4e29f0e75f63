#include "model/encoding.h"

#include "formula/operators.h"
#include "model/translate/translator.h"

// The encoder numbers the variables of one formula in the order of their creation, which the
// solvers' first decisions follow. So it gets the conjuncts as one formula. The result is pinned.
static ref conjunction_of(context *ctx, const ref_array *hard) {
  for (size_t i = 0; i < hard->size; i++)
    if (pl_is_false(hard->at[i])) return pl_pin(ctx, REF_FALSE);
  if (hard->size < 2) return pl_pin(ctx, hard->size ? hard->at[0] : REF_TRUE);
  return pl_pin(ctx, pl_intern_list(ctx, NODE_ALL, hard->at, hard->size, "", 0));
}

// Each bound literal of the term's order encoding costs its weight if it holds.
static void add_bounds(context *ctx, soft_list *soft, term t) {
  for (uint64_t level = 1; level <= pl_width(ctx, t.atom) && pl_spend(ctx, 1); level++)
    pl_soft_add(ctx, soft, pl_negate(pl_atom_at_least(ctx, t.atom, level)), t.weight);
}

static void bit_blast(context *ctx, encoded_problem *out, const formulation *given, ref hard) {
  pl_encode_assert(&out->encoder, hard, LIT_FALSE);
  if (pl_constant(given->objective)) {
    pl_instance_finish(&out->instance, &out->encoder, &given->soft);
    return;
  }

  assert(!given->soft.formulas.size);
  soft_list bounds = {0};
  linear l = pl_lower_atom(ctx, &out->encoder.lowered, given->objective);
  for (size_t i = 0; i < l.terms.size; i++) add_bounds(ctx, &bounds, l.terms.at[i]);
  pl_instance_finish(&out->instance, &out->encoder, &bounds);
  out->instance.offset += l.constant;
  RELEASE(ctx, l.terms);
  pl_soft_free(ctx, &bounds);
}

// An item that is picked costs at least its least value. The term's atom must be pinned.
static void add_picks(context *ctx, soft_list *soft, term t) {
  const node n = *pl_node(ctx, t.atom);
  const integer own = pl_own_integer(ctx, t.atom);
  for (uint32_t i = 1; i < n.length && pl_tick_within(ctx, 1); i++) {
    const integer item = pl_operand(&n, i);
    const wide least = pl_is_negation(t.atom) ? (wide)pl_high(ctx, own) - pl_high(ctx, item)
                                              : (wide)item.low - own.low;
    pl_soft_add(ctx, soft, pl_negate(pl_picks(ctx, t.atom, i)), t.weight * least);
  }
}

// Core-guided search needs soft formulas. It gets the objective's terms that have literals anyway.
static void list_selectors(const encoder *e, ref objective, soft_list *soft) {
  context *const ctx = e->sink.ctx;
  linear l = {0};
  pl_linear_add_terms(ctx, &l, objective, 1);
  pl_linear_flatten(ctx, &l, NULL, NULL);
  pl_linear_normalise(ctx, &l);
  // The terms are below the objective, which is pinned.
  for (size_t i = 0; i < l.terms.size && pl_tick_within(ctx, 1); i++) {
    const term t = l.terms.at[i];
    const node_kind kind = pl_kind(ctx, t.atom);
    if (kind == NODE_ELEMENT)
      add_picks(ctx, soft, t);
    else if (pl_is_order_encodable(ctx, t.atom) &&
             (kind != NODE_INTEGER || pl_digits_of(e, t.atom)))
      add_bounds(ctx, soft, t);
  }
  RELEASE(ctx, l.terms);

  wide total = 0;
  for (size_t i = 0; i < soft->weights.size; i++) total += soft->weights.at[i];
  if (total >= UINT64_MAX) pl_soft_free(ctx, soft);
}

// Returns the whole cost as one pinned atom, and leaves its constant term in `*constant`.
static ref whole_cost(context *ctx, const formulation *given, wide *constant) {
  linear l = {0};
  pl_linear_add_terms(ctx, &l, given->objective, 1);
  for (size_t i = 0; i < given->soft.formulas.size; i++)
    pl_linear_add(ctx, &l, pl_negate(given->soft.formulas.at[i]), given->soft.weights.at[i]);
  if (pl_linear_normalise(ctx, &l) >= UINT64_MAX) pl_fail_weights(ctx);

  const ref atom = pl_pin(ctx, pl_ok(ctx) ? pl_linear_atom(ctx, &l) : REF_FALSE);
  *constant = l.constant;
  RELEASE(ctx, l.terms);
  return atom;
}

static void translate(context *ctx, encoded_problem *out, const formulation *given, ref hard) {
  translator *const t = out->translator = pl_translator_new(&out->encoder, true);
  if (!t) return;
  const ref cost = whole_cost(ctx, given, &out->instance.offset);
  pl_presolve(t, hard);
  pl_translate_objective(t, cost);
  pl_conjoin(&out->encoder, hard, LIT_FALSE);
  pl_discharge(&out->encoder);
  pl_translator_finish(t, &given->strategy);

  soft_list selectors = {0};
  if (t->program.costs.size > 1) list_selectors(&out->encoder, cost, &selectors);
  pl_instance_finish(&out->instance, &out->encoder, &selectors);
  out->instance.program = &t->program;
  pl_soft_free(ctx, &selectors);
  pl_unpin(ctx, cost);
}

void pl_encode_problem(context *ctx, encoded_problem *out, const formulation *given,
                       bool bit_blasts, encoding preferred) {
  const ref hard = conjunction_of(ctx, &given->hard);
  pl_instance_encoder(ctx, &out->instance, &out->encoder, true);
  out->encoder.preferred = preferred;
  (bit_blasts ? bit_blast : translate)(ctx, out, given, hard);
  out->instance.offset += given->constant;
  pl_unpin(ctx, hard);
}

void pl_encoded_free(context *ctx, encoded_problem *p) {
  pl_translator_free(p->translator);
  if (p->encoder.sink.ctx) pl_encoder_free(&p->encoder);
  pl_instance_free(ctx, &p->instance);
}
