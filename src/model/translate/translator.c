#include "model/translate/translator.h"

#include "formula/operators.h"
#include "formula/walk.h"
#include "model/translate/steps.h"

enum {
  // A variable gets its digits at once if it has no more than these, or this many for each use.
  FEW_DIGITS = 16,
  DIGITS_PER_USE = 4,
  // With this many comparisons a sum becomes a variable, and they become bounds on it. It is more
  // than the two of a disjunction between tasks, or the three of a disequality.
  SHARED_SUM = 5,
  // A counter's size is about its inputs times its bound, or for two terms just its inputs. Up to
  // these sizes it beats a propagator, since its auxiliary variables make learnt clauses shorter.
  LARGEST_COUNT = 1000000, // without weights; a sorting network keeps it far smaller than this
  LARGEST_WEIGHTED = 5000,
  LARGEST_OF_INTEGERS = 200,
  // A maximum's width times its operands, which is how many comparisons its order encoding takes.
  SMALL_EXTREME = 100,
};

static translator *translator_of(const encoder_partner *self) { return (translator *)self; }

static bool wants_digits(const encoder_partner *self, ref variable) {
  const translator *const t = translator_of(self);
  const node *const n = pl_node(pl_context_of(t), variable);
  const size_t worthwhile = MAX(FEW_DIGITS, DIGITS_PER_USE * (size_t)pl_uses(t->encoder, variable));
  return pl_offset_count(n) || (pl_is_unary(n) && pl_digit_count(n) <= worthwhile);
}

static void encoded(encoder_partner *self, ref variable) {
  pl_link_digits(translator_of(self), variable);
}

static uint64_t value(const encoder_partner *self, ref variable, const uint64_t *numbers) {
  const view own = pl_peek_cell(&translator_of(self)->views, pl_index(variable)).value;
  return own ? numbers[pl_variable(own)] : 0;
}

static bool can_be_counted(const translator *t, ref atom) {
  const context *const ctx = pl_context_of(t);
  return pl_is_order_encodable(ctx, atom) &&
         (pl_kind(ctx, atom) != NODE_INTEGER || pl_is_order_encoded(t, atom));
}

static bool is_small_pair(const translator *t, ref number) {
  const node *const n = pl_node(pl_context_of(t), number);
  return n->kind == NODE_SUM && n->length == 2 && can_be_counted(t, pl_child(n, 0)) &&
         can_be_counted(t, pl_child(n, 1));
}

// Returns whether a counter should encode "l >= 0". The terms must be normalised.
static bool suits_counter(const translator *t, const linear *l) {
  wide digits = 0, total = 0;
  for (size_t i = 0; i < l->terms.size; i++) {
    const term next = l->terms.at[i];
    if (!can_be_counted(t, next.atom)) return false;
    digits += pl_width(pl_context_of(t), next.atom);
    total += next.weight * pl_width(pl_context_of(t), next.atom);
  }

  const wide size = digits * (l->terms.size == 2 ? 1 : MIN(-l->constant, total + l->constant + 1));
  if (total > UINT64_MAX) return false;
  if (digits > (wide)l->terms.size) return size <= LARGEST_OF_INTEGERS;
  return size <= (total == digits ? LARGEST_COUNT : LARGEST_WEIGHTED);
}

// A maximum is at least k if some operand is. That is better than a variable if the maximum is
// compared only once or twice, or if it is small, since it can then lose inner values.
static bool takes_by_operands(translator *t, obligation o) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, o.f), number = *pl_node(ctx, n.first);
  if (number.kind < NODE_MAX || number.kind > NODE_ABS || pl_has_view(t, n.first)) return false;
  const bool is_small = (wide)pl_width(ctx, n.first) * number.length <= SMALL_EXTREME;
  if (!is_small && pl_uses(t->encoder, n.first) > 2) return false;

  const ref same = pl_negate_if(pl_reached_by_operands(ctx, n.first, n.bound), pl_is_negation(o.f));
  pl_survey(t->encoder, same);
  pl_conjoin(t->encoder, same, o.guard);
  return true;
}

static void link_bound(translator *t, obligation o) {
  encoder *const e = t->encoder;
  const ref f = pl_plain(o.f);
  const node n = *pl_node(pl_context_of(t), f);
  if (!pl_cell(pl_context_of(t), &t->views, pl_index(f))->flags++) {
    const view of = pl_view_of(t, n.first);
    const lit own = pl_literal_of(e, f) ? pl_literal_of(e, f) : pl_new_lit(&e->sink);
    pl_equate(e, f, own);
    pl_add_link(pl_context_of(t), &t->program, of, n.bound, own);
  }
  if (o.guard != pl_not(pl_literal_of(e, o.f))) STATE(e, o.guard, pl_literal_of(e, o.f));
}

// A counter would encode the sum as written, and not the flattened terms.
static bool is_written_so(const translator *t, ref sum) {
  const node *const n = pl_node(pl_context_of(t), sum);
  if (!n->has_integer) return true;
  for (uint32_t i = 0; i < n->length; i++)
    if (!can_be_counted(t, pl_child(n, i))) return false;
  return true;
}

static bool is_worth_a_view(const translator *t, ref sum) {
  return pl_has_view(t, sum) || pl_uses(t->encoder, sum) >= SHARED_SUM;
}

static bool takes_bound(translator *t, obligation o) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, o.f);
  if (takes_by_operands(t, o)) return true;
  if (pl_kind(ctx, n.first) != NODE_SUM || pl_has_view(t, n.first)) {
    link_bound(t, o);
    return true;
  }

  linear l = pl_open_sum(t, pl_negate_if(n.first, pl_is_negation(o.f)));
  const wide total = pl_sum_total(ctx, n.first);
  l.constant -= pl_is_negation(o.f) ? total - n.bound + 1 : n.bound;
  const bool is_counted = suits_counter(t, &l) && is_written_so(t, n.first);
  if (is_counted) {
    if (pl_is_relaxed(t))
      pl_post_inequality(t, &l, pl_not(o.guard), o.guard == LIT_FALSE ? ROLE_ROW : ROLE_IMPLIED);
  } else if (total <= UINT64_MAX && is_worth_a_view(t, n.first)) {
    link_bound(t, o);
  } else {
    if (!pl_is_relaxed(t)) pl_gather_values(t, &l); // An LP has a row for each variable's values.
    pl_gather_multiples(t, &l);
    pl_post_inequality(t, &l, pl_not(o.guard), ROLE_ENFORCED);
  }
  RELEASE(ctx, l.terms);
  return !is_counted;
}

// The sum of a literal for each value, each weighted by `base + slope * value`.
static linear over_values(translator *t, ref variable, wide base, wide slope) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, variable);
  linear l = {0};
  for (size_t i = 0; i <= pl_digit_count(&n) && pl_tick(ctx, 3); i++) {
    const uint64_t offset = i ? pl_digit_offset(&n, i - 1) : 0;
    const ref taken = pl_atom_equals(ctx, variable, offset);
    pl_equivalent(t->encoder, taken);
    pl_linear_add(ctx, &l, taken, base + slope * offset);
  }
  return l;
}

// The LP is tightest on a literal for each value, and smallest without the bound literals. So it
// gets the value's literal, but not the clauses that define that.
static bool takes_value(translator *t, obligation o) {
  context *const ctx = pl_context_of(t);
  const ref variable = pl_node(ctx, o.f)->first;
  if (!pl_cell(ctx, &t->views, pl_index(variable))->flags++) {
    linear one = over_values(t, variable, 1, 0);
    one.constant = -1;
    pl_post_equation(t, &one, LIT_TRUE, ROLE_IMPLIED);
    RELEASE(ctx, one.terms);
    PUSH(ctx, t->valued, variable);
  }

  const lit own = pl_literal_of(t->encoder, o.f);
  if (o.guard != pl_not(own)) STATE(t->encoder, o.guard, own);
  return o.guard != pl_not(own);
}

// The two inequalities of an equation stay adjacent, which is how lattice.c finds them.
static bool takes_equation(translator *t, obligation o) {
  context *const ctx = pl_context_of(t);
  const node n = *pl_node(ctx, o.f);
  if (pl_kind(ctx, n.first) != NODE_SUM) {
    const bool is_fixed = o.guard == LIT_FALSE && pl_kind(ctx, n.first) < NODE_MAX;
    if (is_fixed) pl_post_value(t, n.first, n.bound);
    return is_fixed;
  }
  if (is_worth_a_view(t, n.first)) return false;

  linear l = pl_open_sum(t, n.first);
  l.constant -= n.bound;
  const bool is_taken = !suits_counter(t, &l);
  if (is_taken) pl_post_equation(t, &l, pl_not(o.guard), ROLE_ENFORCED);
  RELEASE(ctx, l.terms);
  return is_taken;
}

// Restates "abs(a) = k" in a form that can remove single values from `a`.
static ref has_either_sign(context *ctx, ref equality) {
  const node n = *pl_node(ctx, equality);
  const integer a = pl_operand(pl_node(ctx, n.first), 0);
  const wide value = (wide)pl_own_integer(ctx, n.first).low + n.bound;
  const ref above = pl_atom_equals(ctx, a.atom, value - a.low);
  const ref either = pl_or(ctx, above, pl_atom_equals(ctx, a.atom, -value - a.low));
  return pl_negate_if(either, pl_is_negation(equality));
}

static bool takes_equality(translator *t, obligation o) {
  context *const ctx = pl_context_of(t);
  const ref number = pl_node(ctx, o.f)->first;
  if (pl_is_negation(o.f) && !t->program.strategy.stages.size) PUSH(ctx, t->disequalities, o);
  if (pl_is_order_encoded(t, number)) return pl_is_relaxed(t) && takes_value(t, o);

  // The encoder compares two small variables value by value.
  if (is_small_pair(t, number)) return false;
  if (!pl_is_negation(o.f)) pl_equate_by_values(t, o);
  if (!pl_is_negation(o.f) && takes_equation(t, o)) return true;

  const bool is_small_abs = pl_kind(ctx, number) == NODE_ABS && !pl_has_view(t, number) &&
                            pl_width(ctx, number) <= SMALL_EXTREME;
  const ref same = is_small_abs                  ? has_either_sign(ctx, o.f)
                   : pl_has_few_picks(t, number) ? pl_picks_value(ctx, o.f)
                                                 : pl_equality_as_bounds(ctx, o.f);
  pl_survey(t->encoder, same);
  pl_conjoin(t->encoder, same, o.guard);
  return true;
}

static bool takes(encoder_partner *self, obligation offered) {
  translator *const t = translator_of(self);
  const node n = *pl_node(pl_context_of(t), offered.f);
  if (n.kind == NODE_AT_LEAST) return takes_bound(t, offered);
  if (n.kind == NODE_EQUALS) return takes_equality(t, offered);
  if (n.kind == NODE_GLOBAL)
    return pl_global_kind(&n)->translate(t, &(decomposition){t->encoder, offered.f, offered.guard},
                                         &n);
  pl_define(t, offered.f);
  return true;
}

translator *pl_translator_new(encoder *e, bool relaxed) {
  translator *const t = NEW(e->sink.ctx, translator, 1);
  if (!t) return NULL;
  t->partner = (encoder_partner){takes, wants_digits, encoded, value,
                                 relaxed ? &t->program.lp_clauses : NULL};
  t->encoder = e;
  e->partner = &t->partner;
  return t;
}

void pl_translator_free(translator *t) {
  if (!t) return;
  context *const ctx = pl_context_of(t);
  pl_sparse_free(ctx, &t->views);
  RELEASE(ctx, t->precedences, t->starts, t->elements, t->disequalities, t->valued);
  pl_program_free(ctx, &t->program);
  pl_free(ctx, t);
}

void pl_presolve(translator *t, ref f) {
  context *const ctx = pl_context_of(t);
  ref_array conjuncts = {0};
  pl_survey(t->encoder, f);
  pl_list_conjuncts(ctx, f, &conjuncts);
  for (size_t i = 0; i < conjuncts.size && pl_tick(ctx, 1); i++)
    pl_note_disjunction(t, conjuncts.at[i]);
  RELEASE(ctx, conjuncts);
}

void pl_presolve_constraints(translator *t, const strategy *search) {
  pl_find_disjunctives(t);
  pl_translate_strategy(t, search);
  pl_solve_equations(pl_context_of(t), &t->program, t->solved_constraints, &t->encoder->sink);
  t->solved_constraints = t->program.constraints.size;
}

// A constraint on the same sum finds its view, and so bounds the objective directly.
void pl_translate_objective(translator *t, ref atom) {
  context *const ctx = pl_context_of(t);
  program *const p = &t->program;
  linear l = {0};
  pl_linear_add_terms(ctx, &l, atom, 1);
  pl_linear_normalise(ctx, &l);
  const ref primitive = pl_linear_primitive(ctx, &l, &p->unit);
  RELEASE(ctx, l.terms);

  pl_survey(t->encoder, primitive);
  p->objective = pl_view_of(t, primitive);
  l = pl_open_sum(t, primitive);

  for (size_t i = 0; i < l.terms.size && pl_tick(ctx, 2); i++) {
    const view of = pl_view_of(t, l.terms.at[i].atom);
    PUSH(ctx, p->costs, (linear_term){of, (uint64_t)l.terms.at[i].weight});
    if (pl_kind(ctx, l.terms.at[i].atom) == NODE_ELEMENT)
      PUSH(ctx, t->elements, (integer){.atom = l.terms.at[i].atom});
  }
  p->least_cost = l.constant;
  RELEASE(ctx, l.terms);
  pl_discharge(t->encoder);
}

static void list_decision_variables(translator *t) {
  context *const ctx = pl_context_of(t);
  const encoder *const e = t->encoder;
  for (size_t i = 0; i < e->variables.size && pl_tick(ctx, 1); i++)
    if (pl_node(ctx, e->variables.at[i])->tag == VARIABLE_OWN)
      PUSH(ctx, t->program.decision_variables,
           (decision_variable){pl_node(ctx, e->variables.at[i])->key, VIEW_ZERO,
                               pl_literal_of(e, e->variables.at[i]), 1});

  for (size_t i = 0; i < e->integers.size && pl_tick(ctx, 1); i++) {
    const encoded_integer s = e->integers.at[i];
    const view of = pl_peek_cell(&t->views, pl_index(s.variable)).value;
    const size_t digits = s.digits ? pl_digit_count(pl_node(ctx, s.variable)) : 0;
    if (of || digits)
      PUSH(ctx, t->program.decision_variables,
           (decision_variable){pl_node(ctx, s.variable)->key, of, s.digits, (uint32_t)digits});
  }
}

void pl_translator_finish(translator *t, const strategy *search) {
  context *const ctx = pl_context_of(t);
  for (size_t i = 0; i < t->valued.size && pl_ok(ctx); i++) {
    if (!pl_has_view(t, t->valued.at[i])) continue;
    linear l = over_values(t, t->valued.at[i], 0, 1);
    pl_linear_add(ctx, &l, t->valued.at[i], -1);
    pl_post_equation(t, &l, LIT_TRUE, ROLE_IMPLIED);
    RELEASE(ctx, l.terms);
  }
  pl_discharge(t->encoder);
  pl_presolve_constraints(t, search);
  list_decision_variables(t);
}
