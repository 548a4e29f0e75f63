// A hard clause makes needless any clause that contains it. One that contains it but for one sign
// can do without that literal (Eén and Biere, 2005).
#include "model/presolve/steps.h"

typedef struct {
  reduction *reduction;
  uint64_t *signatures; // by constraint: a bit for each variable
  uint8_t *is_marked;   // by literal
  lit_array clause;
} subsumer;

// The shorter one's literals are marked.
static void compare(subsumer *s, const pb_constraint *shorter, uint32_t index) {
  reduction *const r = s->reduction;
  const pb_constraint *const c = &r->matrix.constraints.at[index];
  const weighted *const terms = pl_terms(&r->matrix, c);
  uint32_t shared = 0, opposed = 0;
  for (uint32_t i = 0; i < c->size; i++) {
    shared += s->is_marked[terms[i].literal];
    opposed += s->is_marked[pl_not(terms[i].literal)];
  }
  pl_tick_within(r->ctx, 1 + c->size / 4);
  if (shared + opposed < shorter->size || opposed > (c->weight ? 0 : 1)) return;

  pl_drop_constraint(r, index);
  s->clause.size = 0;
  for (uint32_t i = 0; opposed && i < c->size; i++)
    if (!s->is_marked[pl_not(terms[i].literal)]) PUSH(r->ctx, s->clause, terms[i].literal);
  if (opposed) pl_add_implied(r, s->clause.at, s->clause.size);
}

static size_t uses_of_variable(const matrix *m, lit l) {
  return pl_use_count(m, l) + pl_use_count(m, pl_not(l));
}

static void subsume_with(subsumer *s, uint32_t index) {
  const matrix *const m = &s->reduction->matrix;
  const pb_constraint *const c = &m->constraints.at[index];
  const weighted *const terms = pl_terms(m, c);
  lit rarest = terms->literal;
  for (uint32_t i = 0; i < c->size; i++) {
    s->is_marked[terms[i].literal] = true;
    if (uses_of_variable(m, terms[i].literal) < uses_of_variable(m, rarest))
      rarest = terms[i].literal;
  }

  for (const occurrence *o = pl_first_use(m, rarest & ~1U); o < pl_end_of_uses(m, rarest | 1U); o++)
    if (!(s->signatures[index] & ~s->signatures[o->constraint]) && o->constraint != index &&
        !s->reduction->is_dropped[o->constraint])
      compare(s, c, o->constraint);
  for (uint32_t i = 0; i < c->size; i++) s->is_marked[terms[i].literal] = false;
  pl_tick_within(s->reduction->ctx, c->size + uses_of_variable(m, rarest) / 2);
}

void pl_subsume(reduction *r) {
  const matrix *const m = &r->matrix;
  subsumer s = {r, NEW(r->ctx, uint64_t, m->constraints.size),
                NEW(r->ctx, uint8_t, pl_literal_count(m->variables))};
  for (size_t i = 0; i < m->constraints.size && pl_has_time(r, 1); i++) {
    const pb_constraint *const c = &m->constraints.at[i];
    for (uint32_t k = 0; c->degree == 1 && k < c->size; k++)
      s.signatures[i] |= (uint64_t)1 << pl_variable(pl_terms(m, c)[k].literal) % 64;
  }
  for (uint32_t i = 0; i < m->hard_count && pl_has_time(r, 1); i++)
    if (s.signatures[i] && !r->is_dropped[i]) subsume_with(&s, i);
  pl_free(r->ctx, s.signatures);
  pl_free(r->ctx, s.is_marked);
  RELEASE(r->ctx, s.clause);
}
