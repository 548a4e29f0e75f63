// An integer program in 0-1 form writes each integer as bits, which then have the same column times
// 1, 2, 4... Branching on one bit hardly moves the relaxation, and clause learning is lost among
// them. So this states the problem again over the integers, for an engine with propagators.
#include "engine/encoding.h"
#include "engine/subsolvers/nested.h"
#include "engine/subsolvers/strategies.h"
#include "formula/model.h"
#include "model/binary_expansions.h"

typedef struct {
  portfolio *portfolio;
  digit *digits;
  ref_array atoms; // pinned; by variable, from 0: its own, or its integer if it is the lowest bit
  ref_array hard;  // pinned
  soft_list soft;
  bool is_too_wide; // with the weights that the matrix has cut down to the degree
  encoded_problem encoded;
} restatement;

static void make_atoms(restatement *r) {
  context *const ctx = r->portfolio->ctx;
  for (uint32_t v = 1; v <= r->portfolio->matrix.variables && pl_tick(ctx, 10); v++) {
    const digit d = r->digits[v];
    ref atom = REF_FALSE;
    if (d.width == 1)
      atom = pl_fresh(ctx, NULL, 0);
    else if (d.width)
      atom = pl_integer_variable(ctx, 0, ((int64_t)1 << d.width) - 1, NULL).atom;
    pl_keep(ctx, &r->atoms, atom);
  }
}

// A negated atom counts down from its height, just as the sum of the negated bits does.
static void add_term(const restatement *r, linear *sum, lit l, uint64_t weight) {
  const digit d = r->digits[pl_variable(l)];
  assert(r->atoms.at);
  if (!d.place)
    pl_linear_add(r->portfolio->ctx, sum,
                  pl_negate_if(r->atoms.at[pl_variable(l) - 1], pl_negated(l)), weight);
}

// Gives the objective, which is pinned, and leaves the rest of the cost in `constant`.
static ref state_constraints(restatement *r, wide *constant) {
  context *const ctx = r->portfolio->ctx;
  const matrix *const m = &r->portfolio->matrix;
  linear sum = {0}, cost = {0};
  for (size_t i = 0; i < m->constraints.size && pl_tick(ctx, 20) && pl_ok(ctx); i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    if (pl_is_cost(c)) {
      add_term(r, &cost, pl_not(pl_terms(m, c)->literal), c->weight);
      continue;
    }
    sum.terms.size = 0;
    sum.constant = -(wide)c->degree;
    for (uint32_t k = 0; k < c->size; k++)
      add_term(r, &sum, pl_terms(m, c)[k].literal, pl_terms(m, c)[k].weight);
    r->is_too_wide |= pl_linear_normalise(ctx, &sum) > UINT64_MAX;
    if (r->is_too_wide) break;
    const ref holds = pl_linear_compare(ctx, &sum, RELATION_GE, ENCODING_AUTO);
    if (c->weight)
      pl_soft_add(ctx, &r->soft, holds, c->weight);
    else
      pl_keep(ctx, &r->hard, holds);
  }

  pl_linear_normalise(ctx, &cost);
  *constant = cost.constant;
  const ref objective = pl_pin(ctx, pl_ok(ctx) ? pl_linear_atom(ctx, &cost) : REF_FALSE);
  RELEASE(ctx, sum.terms);
  RELEASE(ctx, cost.terms);
  return objective;
}

static void read_bits(void *owner, engine *e, uint8_t *values) {
  const restatement *const r = owner;
  model *const m = pl_decode(&r->encoded.encoder, pl_engine_best(e), pl_engine_numbers(e));
  for (uint32_t v = 1; m && v <= r->portfolio->matrix.variables; v++) {
    const digit d = r->digits[v];
    values[v] = pl_evaluate_atom(m, r->atoms.at[d.lowest - 1]) >> d.place & 1U;
  }
  pl_release(m);
}

static void solve_restated(restatement *r) {
  portfolio *const c = r->portfolio;
  formulation given = {&r->hard, &r->soft};
  c->share[STRATEGY_QUANTITIES] = pl_tuning(c->ctx)->share.leading;
  make_atoms(r);
  given.objective = state_constraints(r, &given.constant);
  if (pl_ok(c->ctx) && !r->is_too_wide)
    pl_encode_problem(c->ctx, &r->encoded, given, c->choice, ENCODING_AUTO);
  if (pl_ok(c->ctx) && r->encoded.instance.program)
    pl_run_errand(c, &r->encoded.instance, (errand){UNLIMITED, 0, STRATEGY_QUANTITIES}, read_bits,
                  r);
  pl_encoded_free(c->ctx, &r->encoded);
  pl_unpin(c->ctx, given.objective);
}

void pl_recover_quantities(void *argument) {
  portfolio *const c = argument;
  if (!c->problem->rows.size || !pl_choice_propagates(c->choice)) return;
  restatement r = {c, pl_find_expansions(c->ctx, &c->matrix)};
  size_t saved = 0;
  for (uint32_t v = 1; v <= c->matrix.variables && pl_ok(c->ctx); v++)
    saved += r.digits[v].place > 0;
  if ((double)saved > pl_tuning(c->ctx)->quantities.least_saving * c->matrix.variables)
    solve_restated(&r);

  pl_drop_all(c->ctx, &r.atoms);
  pl_drop_all(c->ctx, &r.hard);
  pl_soft_free(c->ctx, &r.soft);
  pl_free(c->ctx, r.digits);
}
