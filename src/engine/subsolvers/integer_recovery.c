// An integer program in 0-1 form writes each integer as bits, which then have the same column times
// 1, 2, 4... Branching on one bit hardly moves the relaxation, and clause learning is lost among
// them. So this states the problem again over the integers, for an engine with propagators.
#include "engine/subproblem.h"
#include "engine/subsolver.h"
#include "formula/model.h"
#include "model/binary_expansions.h"

typedef struct {
  subproblem subproblem;
  worker *worker;
  digit *digits;
  // By variable, from 0, and pinned: its own atom, or its integer's if it is the lowest bit.
  ref_array atoms;
  formulation formulas;
  bool is_too_wide; // That can happen with weights that the matrix has cut down to the degree.
} restatement;

static void make_atoms(restatement *r) {
  context *const ctx = r->worker->ctx;
  for (uint32_t v = 1; v <= r->worker->component->matrix.variables && pl_tick(ctx, 10); v++) {
    const digit d = r->digits[v];
    ref atom = REF_FALSE;
    if (d.width == 1)
      atom = pl_fresh(ctx, NULL, 0);
    else if (d.width)
      atom = pl_integer_variable(ctx, 0, ((int64_t)1 << d.width) - 1, NULL).atom;
    pl_keep(ctx, &r->atoms, atom);
  }
}

// A negated atom counts down from its width, just as the sum of the negated bits does.
static void add_term(const restatement *r, linear *sum, lit l, uint64_t weight) {
  const digit d = r->digits[pl_variable(l)];
  assert(r->atoms.at);
  if (!d.place)
    pl_linear_add(r->worker->ctx, sum, pl_negate_if(r->atoms.at[pl_variable(l) - 1], pl_negated(l)),
                  weight);
}

static void state_constraints(restatement *r) {
  context *const ctx = r->worker->ctx;
  const matrix *const m = &r->worker->component->matrix;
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
      pl_soft_add(ctx, &r->formulas.soft, holds, c->weight);
    else
      pl_keep(ctx, &r->formulas.hard, holds);
  }

  pl_linear_normalise(ctx, &cost);
  r->formulas.constant = cost.constant;
  if (pl_ok(ctx)) pl_set_objective(ctx, &r->formulas, pl_linear_atom(ctx, &cost));
  RELEASE(ctx, sum.terms, cost.terms);
}

static void offer_bits(subproblem *s, engine *e) {
  const restatement *const r = (restatement *)s;
  worker *const w = s->worker;
  model *const m = pl_engine_model(e);
  uint8_t *const values = NEW(w->ctx, uint8_t, (size_t)w->problem->variables + 1);
  for (uint32_t v = 1; v <= w->problem->variables && pl_ok(w->ctx); v++)
    values[v] =
        pl_evaluate_atom(m, r->atoms.at[r->digits[v].lowest - 1]) >> r->digits[v].place & 1U;
  pl_offer(w, values);
  pl_free(w->ctx, values);
  pl_release(m);
}

static void run(worker *w) {
  context *const ctx = w->ctx;
  restatement r = {{w, {.formulas = &r.formulas}, 0, UNLIMITED, true, offer_bits},
                   w,
                   pl_find_expansions(ctx, &w->component->matrix)};
  size_t saved = 0;
  for (uint32_t v = 1; v <= w->problem->variables && pl_ok(ctx); v++)
    saved += r.digits[v].place > 0;
  if ((double)saved > pl_tuning(ctx)->integer_recovery.least_saving * w->problem->variables) {
    w->bonus = pl_tuning(ctx)->share.major; // This is probably the original model.
    make_atoms(&r);
    state_constraints(&r);
    if (pl_ok(ctx) && !r.is_too_wide) pl_solve_subproblem(&r.subproblem);
  }
  pl_drop_all(ctx, &r.atoms);
  pl_formulation_free(ctx, &r.formulas);
  pl_free(ctx, r.digits);
}

static double share(const worker *w) {
  return pl_is_boolean(w) && w->problem->rows.size && pl_choice_propagates(w->choice)
             ? pl_tuning(w->ctx)->share.ordinary
             : 0;
}

const subsolver pl_integer_recovery = {"integer_recovery", share, run,
                                       NEEDS_MATRIX | NEEDS_TOP_LEVEL};
