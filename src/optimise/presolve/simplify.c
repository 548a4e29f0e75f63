// Propagates units, and sets each variable that occurs with only one sign in what is left.
#include "optimise/presolve/simplify.h"

#include "optimise/presolve/dominance.h"

typedef struct {
  propagator fixed;
  uint64_t *missing; // by constraint: how much true weight it still lacks
  uint32_t *uses;    // by literal: in constraints that lack some
} reducer;

static void assign_if_pure(reducer *r, lit l) {
  if (!r->uses[pl_not(l)] && pl_is_open(&r->fixed, l)) pl_assign(&r->fixed, l);
}

static void credit(reducer *r, lit now_true) {
  const matrix *const m = r->fixed.matrix;
  for (const occurrence *o = pl_first_use(m, now_true); o < pl_end_of_uses(m, now_true); o++) {
    uint64_t *const missing = &r->missing[o->constraint];
    if (!*missing) continue;
    *missing -= MIN(*missing, o->coefficient);
    if (*missing) continue;
    const constraint *const c = &m->constraints.at[o->constraint];
    for (uint32_t i = 0; i < c->size; i++) {
      const lit l = pl_terms(m, c)[i].literal;
      r->uses[l]--;
      assign_if_pure(r, pl_not(l));
    }
    pl_spend(r->fixed.ctx, c->size);
  }
}

// A pure literal falsifies nothing that matters, so it needs no propagation.
static void reduce(reducer *r) {
  const matrix *const m = r->fixed.matrix;
  for (size_t c = 0; c < m->constraints.size; c++) r->missing[c] = m->constraints.at[c].degree;
  for (lit l = 2; l < pl_literal_count(m->variables); l++)
    r->uses[l] = (uint32_t)(pl_end_of_uses(m, l) - pl_first_use(m, l));
  for (uint32_t v = 1; v <= m->variables; v++) {
    assign_if_pure(r, pl_not(pl_positive(v)));
    assign_if_pure(r, pl_positive(v));
  }
  for (size_t i = 0; i < r->fixed.assigned && pl_tick(r->fixed.ctx, 2); i++)
    credit(r, r->fixed.trail[i]);
}

void pl_simplify(context *ctx, const instance *p, const solver_choice *choice, simplified *out) {
  matrix m;
  pl_matrix_build(ctx, &m, p, pl_dominant_weight(ctx, p, choice));
  reducer r = {.missing = NEW(ctx, uint64_t, m.constraints.size),
               .uses = NEW(ctx, uint32_t, pl_literal_count(p->variables))};
  out->values = NEW(ctx, uint8_t, (size_t)p->variables + 1);
  if (pl_ok(ctx) && pl_propagator_init(ctx, &r.fixed, &m)) {
    reduce(&r);
    for (uint32_t v = 1; v <= p->variables; v++) out->values[v] = r.fixed.is_true[pl_positive(v)];
    if (pl_ok(ctx)) pl_split(&r.fixed, r.missing, out);
  } else {
    out->refuted = pl_ok(ctx);
  }

  pl_propagator_free(&r.fixed);
  pl_free(ctx, r.missing);
  pl_free(ctx, r.uses);
  pl_matrix_free(ctx, &m);
}

void pl_simplified_free(context *ctx, simplified *s) {
  for (size_t i = 0; i < s->parts.size; i++) {
    pl_instance_free(ctx, &s->parts.at[i].problem);
    RELEASE(ctx, s->parts.at[i].origin);
  }
  RELEASE(ctx, s->parts);
  pl_free(ctx, s->values);
}
