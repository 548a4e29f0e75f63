// Pure literal elimination fixes each variable that has one sign in all unsatisfied constraints.
#include "model/presolve/steps.h"

typedef struct {
  reduction *reduction;
  uint64_t *missing; // by constraint: how much true weight it still lacks
  uint32_t *uses;    // by literal: in constraints that lack some
} occurrence_counts;

// A pure literal falsifies nothing that matters, so it needs no propagation.
static void assign_if_pure(const occurrence_counts *c, lit l) {
  reduction *const r = c->reduction;
  if (c->uses[pl_not(l)] || !pl_is_open(&r->fixed, l) || pl_is_frozen(r, l)) return;
  pl_assign(&r->fixed, l);
  if (r->witness) r->witness[pl_variable(l)] = !pl_negated(l);
}

static void credit(const occurrence_counts *s, lit now_true) {
  const matrix *const m = &s->reduction->matrix;
  for (const occurrence *o = pl_first_use(m, now_true); o < pl_end_of_uses(m, now_true); o++) {
    uint64_t *const missing = &s->missing[o->constraint];
    if (!*missing) continue;
    *missing -= MIN(*missing, o->coefficient);
    if (*missing) continue;
    const pb_constraint *const c = &m->constraints.at[o->constraint];
    for (uint32_t i = 0; i < c->size; i++) {
      const lit l = pl_terms(m, c)[i].literal;
      s->uses[l]--;
      assign_if_pure(s, pl_not(l));
    }
    pl_tick_within(s->reduction->ctx, c->size);
  }
}

void pl_fix_pure_literals(reduction *r) {
  const matrix *const m = &r->matrix;
  const occurrence_counts s = {r, NEW(r->ctx, uint64_t, m->constraints.size),
                               NEW(r->ctx, uint32_t, pl_literal_count(m->variables))};
  if (pl_ok(r->ctx)) {
    for (size_t c = 0; c < m->constraints.size; c++) s.missing[c] = m->constraints.at[c].degree;
    for (lit l = 2; l < pl_literal_count(m->variables); l++)
      s.uses[l] = (uint32_t)pl_use_count(m, l);
    for (lit l = 2; l < pl_literal_count(m->variables); l++)
      if (s.uses[l]) assign_if_pure(&s, l);
    for (size_t i = 0; i < r->fixed.assigned && pl_tick(r->ctx, 2); i++)
      credit(&s, r->fixed.trail[i]);
  }
  pl_free(r->ctx, s.missing);
  pl_free(r->ctx, s.uses);
}
