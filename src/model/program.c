#include "model/program.h"

#include "base/numbers.h"

void pl_program_free(context *ctx, program *p) {
  RELEASE(ctx, p->variables, p->links, p->constraints, p->terms, p->operands);
  RELEASE(ctx, p->strategy.stages, p->strategy.items, p->strategy.values, p->strategy.holes);
  RELEASE(ctx, p->lp_clauses.lits, p->decision_variables, p->costs);
  *p = (program){0};
}

view pl_add_variable(context *ctx, program *p, integer_variable made) {
  if (2 * (p->variables.size + 1) >= LITERAL_VIEW) pl_fail_memory(ctx);
  if (!pl_ok(ctx) || !PUSH(ctx, p->variables, made)) return VIEW_ZERO;
  return pl_positive((uint32_t)p->variables.size);
}

void pl_add_link(context *ctx, program *p, view v, uint64_t bound, lit l) {
  if (!pl_ok(ctx)) return;
  assert(!pl_is_literal(v) && bound >= 1 && bound <= pl_view_width(p, v));
  const uint64_t own = pl_negated(v) ? pl_view_width(p, v) - bound + 1 : bound;
  PUSH(ctx, p->links, (bound_link){pl_variable(v), pl_flip_if(l, pl_negated(v)), own});
}

void pl_add_constraint(context *ctx, program *p, constraint shape) {
  const size_t end = shape.kind == CONSTRAINT_INEQUALITY ? p->terms.size : p->operands.size;
  if (end >= LITERAL_VIEW) pl_fail_memory(ctx); // so that an index fits a cause
  shape.size = (uint32_t)(end - shape.first);
  if (pl_ok(ctx)) PUSH(ctx, p->constraints, shape);
}

double pl_lowered_size(const program *p) {
  double adders = 0;
  for (size_t i = 0; i < p->terms.size; i++) {
    const linear_term term = p->terms.at[i];
    adders += __builtin_popcountll(term.weight) * (double)pl_bit_width(pl_view_width(p, term.of));
  }

  for (size_t i = 0; i < p->constraints.size; i++) {
    const constraint *const r = &p->constraints.at[i];
    if (r->kind == CONSTRAINT_GLOBAL) adders += r->global.adders;
    if (r->kind != CONSTRAINT_PRODUCT && r->kind != CONSTRAINT_CHOICE) continue;
    const operand *const o = p->operands.at + r->first;
    const double bits = pl_bit_width(pl_view_width(p, o[0].of));
    adders +=
        bits * (r->kind == CONSTRAINT_CHOICE ? r->size : pl_bit_width(pl_view_width(p, o[1].of)));
  }
  return adders;
}
