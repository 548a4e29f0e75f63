#include "propagate/program.h"

#include "base/numbers.h"

void pl_program_free(context *ctx, program *p) {
  RELEASE(ctx, p->variables);
  RELEASE(ctx, p->links);
  RELEASE(ctx, p->rules);
  RELEASE(ctx, p->portions);
  RELEASE(ctx, p->operands);
  RELEASE(ctx, p->plan.stages);
  RELEASE(ctx, p->plan.items);
  RELEASE(ctx, p->plan.values);
  RELEASE(ctx, p->plan.holes);
  RELEASE(ctx, p->outline.lits);
  RELEASE(ctx, p->freedoms);
  RELEASE(ctx, p->costs);
  *p = (program){0};
}

view pl_add_variable(context *ctx, program *p, quantity made) {
  if (2 * (p->variables.size + 1) >= LITERAL_VIEW) pl_fail_memory(ctx);
  if (!pl_ok(ctx) || !PUSH(ctx, p->variables, made)) return VIEW_ZERO;
  return pl_positive((uint32_t)p->variables.size);
}

void pl_add_link(context *ctx, program *p, view v, uint64_t level, lit l) {
  if (!pl_ok(ctx)) return;
  assert(!pl_is_literal(v) && level >= 1 && level <= pl_view_height(p, v));
  const uint64_t own = pl_negated(v) ? pl_view_height(p, v) - level + 1 : level;
  PUSH(ctx, p->links, (level_link){pl_variable(v), pl_flip_if(l, pl_negated(v)), own});
}

void pl_add_rule(context *ctx, program *p, rule shape) {
  const size_t end = shape.kind == CONSTRAINT_INEQUALITY ? p->portions.size : p->operands.size;
  if (end >= LITERAL_VIEW) pl_fail_memory(ctx); // so that an index fits a cause
  shape.size = (uint32_t)(end - shape.first);
  if (pl_ok(ctx)) PUSH(ctx, p->rules, shape);
}

double pl_lowered_size(const program *p) {
  double adders = 0;
  for (size_t i = 0; i < p->portions.size; i++) {
    const portion term = p->portions.at[i];
    adders += __builtin_popcountll(term.weight) * (double)pl_bit_width(pl_view_height(p, term.of));
  }

  for (const rule *r = p->rules.at; p->rules.size && r < p->rules.at + p->rules.size; r++) {
    if (r->kind == CONSTRAINT_INEQUALITY) continue;
    const operand *const o = p->operands.at + r->first;
    const double bits = pl_bit_width(pl_view_height(p, o[0].of));
    const double tasks = (double)r->size / JOB_OPERANDS;
    if (r->kind == CONSTRAINT_PRODUCT)
      adders += bits * pl_bit_width(pl_view_height(p, o[1].of));
    else if (r->kind == CONSTRAINT_CHOICE)
      adders += bits * r->size;
    else if (r->kind >= CONSTRAINT_TOUR)
      adders += (double)pl_bit_width(r->size) * r->size;
    else if (!r->is_redundant)
      adders += MAX(bits, 1) * tasks * tasks;
  }
  return adders;
}
