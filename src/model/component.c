#include "model/component.h"

#include "base/numbers.h"
#include "base/task.h"

// "The true terms weigh at least the degree" becomes "the false ones weigh at most the slack".
static void add_rows(context *ctx, const instance *p, program *out) {
  for (size_t r = 0; r < p->rows.size && pl_tick(ctx, p->rows.at[r].size); r++) {
    const row given = p->rows.at[r];
    constraint made = {.role = ROLE_ROW,
                       .condition = LIT_TRUE,
                       .first = (uint32_t)out->terms.size,
                       .most = -(wide)given.degree};
    for (const weighted *t = p->terms.at + given.first; t < p->terms.at + given.first + given.size;
         t++) {
      PUSH(ctx, out->terms, (linear_term){pl_literal_view(pl_not(t->literal)), t->weight});
      made.most += t->weight;
    }
    pl_add_constraint(ctx, out, made);
  }
}

// The objective is an integer variable that is at least the sum of the costs.
static void add_objective(context *ctx, const instance *p, program *out) {
  uint32_t variables = p->variables;
  uint64_t total = 0;
  for (size_t i = 0; i < p->soft.count; i++) out->unit = pl_gcd(p->weights.at[i], out->unit);
  out->unit = MAX(out->unit, 1);
  for (size_t i = 0, at = 0; i < p->soft.count && pl_tick(ctx, 3);
       i++, at = pl_next_clause(&p->soft, at)) {
    const lit *const clause = p->soft.lits.at + at,
                     broken = pl_not(pl_soft_literal(clause, &variables));
    PUSH(ctx, out->costs, (linear_term){pl_literal_view(broken), p->weights.at[i] / out->unit});
    total += p->weights.at[i] / out->unit;
    if (pl_variable(broken) > p->variables && PUSH(ctx, out->lp_clauses.lits, broken))
      pl_clauses_add(ctx, &out->lp_clauses, clause, pl_clause_size(clause));
  }
  if (!total) return;

  out->objective = pl_add_variable(ctx, out, (integer_variable){total, RANK_SUM});
  const constraint made = {
      .condition = LIT_TRUE, .first = (uint32_t)out->terms.size, .most = total};
  APPEND(ctx, out->terms, out->costs.at, out->costs.size);
  PUSH(ctx, out->terms, (linear_term){pl_mirror(out->objective), 1});
  pl_add_constraint(ctx, out, made);
}

void pl_derive_program(context *ctx, component *c) {
  assert(!c->problem.program && !c->derived.unit);
  APPEND_WITHIN(ctx, c->derived.lp_clauses.lits, c->problem.hard.lits.at,
                c->problem.hard.lits.size);
  add_rows(ctx, &c->problem, &c->derived);
  add_objective(ctx, &c->problem, &c->derived);
}

void pl_component_free(context *ctx, component *c) {
  pl_instance_free(ctx, &c->problem);
  RELEASE(ctx, c->origin);
  pl_matrix_free(ctx, &c->matrix);
  pl_program_free(ctx, &c->derived);
}
