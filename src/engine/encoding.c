#include "engine/encoding.h"

#include "formula/operators.h"
#include "formula/walk.h"
#include "model/translate/translator.h"

// A sum with fewer different weights than this is a few counts, which clauses handle well.
enum { KNAPSACK_WEIGHTS = 5 };

static bool is_knapsack(const context *ctx, ref f) {
  const node *const n = pl_node(ctx, f);
  if (n->kind != NODE_AT_LEAST && n->kind != NODE_EQUALS) return false;
  const node *const sum = pl_node(ctx, n->first);
  uint64_t seen[KNAPSACK_WEIGHTS];
  size_t different = 0;
  for (uint32_t i = 0; sum->kind == NODE_SUM && i < sum->length && different < KNAPSACK_WEIGHTS;
       i++) {
    size_t place = 0;
    while (place < different && seen[place] != pl_weights(sum)[i]) place++;
    if (place == different) seen[different++] = pl_weights(sum)[i];
  }
  return different == KNAPSACK_WEIGHTS;
}

// Their weights are quantities in all but name: the counters for several are large, and tell the
// search little.
static bool has_several_knapsacks(context *ctx, const ref_array *formulas) {
  ref_array conjuncts = {0};
  for (size_t i = 0; i < formulas->size; i++) pl_list_conjuncts(ctx, formulas->at[i], &conjuncts);
  size_t found = 0;
  for (size_t i = 0; i < conjuncts.size && found < 2 && pl_tick(ctx, 1); i++)
    found += is_knapsack(ctx, conjuncts.at[i]);
  RELEASE(ctx, conjuncts);
  return found > 1;
}

static bool suits_program(context *ctx, formulation given) {
  return pl_node(ctx, given.objective)->has_integer || pl_any_has_integer(ctx, given.hard) ||
         pl_any_has_integer(ctx, &given.soft->formulas) ||
         (!pl_constant(given.objective) && has_several_knapsacks(ctx, given.hard));
}

// Each rung that holds costs the weight.
static void add_rungs(context *ctx, soft_list *soft, term t) {
  for (uint64_t level = 1; level <= pl_width(ctx, t.atom) && pl_spend(ctx, 1); level++)
    pl_soft_add(ctx, soft, pl_negate(pl_atom_at_least(ctx, t.atom, level)), t.weight);
}

static void lower(context *ctx, encoded_problem *out, formulation given) {
  for (size_t i = 0; i < given.hard->size && pl_ok(ctx); i++)
    pl_encode_assert(&out->encoder, given.hard->at[i], LIT_FALSE);
  if (pl_constant(given.objective)) {
    pl_instance_finish(&out->instance, &out->encoder, given.soft);
    return;
  }

  assert(!given.soft->formulas.size);
  soft_list rungs = {0};
  linear l = pl_lower_atom(ctx, &out->encoder.lowered, given.objective);
  for (size_t i = 0; i < l.terms.size; i++) add_rungs(ctx, &rungs, l.terms.at[i]);
  pl_instance_finish(&out->instance, &out->encoder, &rungs);
  out->instance.offset += l.constant;
  RELEASE(ctx, l.terms);
  pl_soft_free(ctx, &rungs);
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

// For the search by cores: soft formulas for those terms of the objective that have literals
// anyway.
static void list_goals(const encoder *e, ref objective, soft_list *soft) {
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
      add_rungs(ctx, soft, t);
  }
  RELEASE(ctx, l.terms);

  wide total = 0;
  for (size_t i = 0; i < soft->weights.size; i++) total += soft->weights.at[i];
  if (total >= UINT64_MAX) pl_soft_free(ctx, soft);
}

// The whole cost as one atom, which it pins, less a constant.
static ref whole_cost(context *ctx, formulation given, wide *constant) {
  linear l = {0};
  pl_linear_add_terms(ctx, &l, given.objective, 1);
  for (size_t i = 0; i < given.soft->formulas.size; i++)
    pl_linear_add(ctx, &l, pl_negate(given.soft->formulas.at[i]), given.soft->weights.at[i]);
  if (pl_linear_normalise(ctx, &l) >= UINT64_MAX) pl_fail_weights(ctx);

  const ref atom = pl_pin(ctx, pl_ok(ctx) ? pl_linear_atom(ctx, &l) : REF_FALSE);
  *constant = l.constant;
  RELEASE(ctx, l.terms);
  return atom;
}

static void translate(context *ctx, encoded_problem *out, formulation given,
                      const strategy *search) {
  translator *const t = out->translator = pl_translator_new(&out->encoder, true);
  if (!t) return;
  const ref cost = whole_cost(ctx, given, &out->instance.offset);
  out->source = (formulation){given.hard, NULL, cost};
  for (size_t i = 0; i < given.hard->size && pl_ok(ctx); i++) pl_presolve(t, given.hard->at[i]);

  pl_translate_objective(t, cost);
  for (size_t i = 0; i < given.hard->size && pl_ok(ctx); i++)
    pl_conjoin(&out->encoder, given.hard->at[i], LIT_FALSE);
  pl_discharge(&out->encoder);
  pl_translator_finish(t, search);

  soft_list goals = {0};
  if (t->program.costs.size > 1) list_goals(&out->encoder, cost, &goals);
  pl_instance_finish(&out->instance, &out->encoder, &goals);
  out->instance.program = &t->program;
  out->instance.source = &out->source;
  pl_soft_free(ctx, &goals);
}

void pl_encode_problem(context *ctx, encoded_problem *out, formulation given,
                       const solver_choice *choice, encoding preferred) {
  const bool must_follow = choice->strategy.is_strict && choice->strategy.items.size;
  const bool translates =
      pl_choice_propagates(choice) && !preferred && (must_follow || suits_program(ctx, given));
  pl_instance_encoder(ctx, &out->instance, &out->encoder, true);
  out->encoder.preferred = preferred;
  if (translates)
    translate(ctx, out, given, &choice->strategy);
  else
    lower(ctx, out, given);
  out->instance.offset += given.constant;
}

void pl_encoded_free(context *ctx, encoded_problem *p) {
  if (p->translator) pl_unpin(ctx, p->source.objective);
  pl_translator_free(p->translator);
  if (p->encoder.sink.ctx) pl_encoder_free(&p->encoder);
  pl_instance_free(ctx, &p->instance);
}
