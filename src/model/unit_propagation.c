#include "model/unit_propagation.h"

static bool enforce(unit_propagator *p, size_t index) {
  const pb_constraint *const c = &p->matrix->constraints.at[index];
  const wide slack = p->slack[index];
  if (slack >= c->largest || slack < 0) return slack >= 0;
  const weighted *const terms = pl_terms(p->matrix, c);
  for (uint32_t i = 0; i < c->size; i++)
    if (terms[i].weight > slack && pl_is_open(p, terms[i].literal)) pl_assign(p, terms[i].literal);
  pl_tick_within(p->ctx, c->size / 2);
  return true;
}

bool pl_unit_propagator_init(context *ctx, unit_propagator *p, const matrix *m) {
  *p = (unit_propagator){.ctx = ctx, .matrix = m};
  p->is_true = NEW(ctx, uint8_t, pl_literal_count(m->variables));
  p->slack = NEW(ctx, wide, m->hard_count);
  p->trail = NEW(ctx, lit, m->variables);
  for (size_t index = 0; index < m->hard_count && pl_ok(ctx) && pl_tick(ctx, 2); index++) {
    const pb_constraint *const c = &m->constraints.at[index];
    p->slack[index] = -(wide)c->degree;
    for (uint32_t i = 0; i < c->size; i++) p->slack[index] += pl_terms(m, c)[i].weight;
    if (!enforce(p, index)) return false;
  }
  return pl_ok(ctx) && pl_propagate(p);
}

void pl_unit_propagator_free(unit_propagator *p) {
  if (!p->ctx) return;
  pl_free(p->ctx, p->is_true);
  pl_free(p->ctx, p->slack);
  pl_free(p->ctx, p->trail);
}

bool pl_propagate(unit_propagator *p) {
  const matrix *const m = p->matrix;
  bool consistent = true;
  while (consistent && p->propagated < p->assigned) {
    const lit lost = pl_not(p->trail[p->propagated++]);
    const occurrence *const end = pl_end_of_uses(m, lost);
    for (const occurrence *o = pl_first_use(m, lost); o < end && o->constraint < m->hard_count;
         o++) {
      p->slack[o->constraint] -= o->coefficient;
      consistent &= enforce(p, o->constraint);
    }
    consistent &= pl_tick(p->ctx, 1 + (size_t)(end - pl_first_use(m, lost)));
  }
  return consistent;
}

void pl_retract(unit_propagator *p, size_t assigned) {
  assert(assigned <= p->assigned);
  const matrix *const m = p->matrix;
  while (p->assigned > assigned) {
    const lit l = p->trail[--p->assigned];
    p->is_true[l] = 0;
    if (p->assigned >= p->propagated) continue;
    const occurrence *const end = pl_end_of_uses(m, pl_not(l));
    for (const occurrence *o = pl_first_use(m, pl_not(l)); o < end && o->constraint < m->hard_count;
         o++)
      p->slack[o->constraint] += o->coefficient;
  }
  p->propagated = MIN(p->propagated, assigned);
}
