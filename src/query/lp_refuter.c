#include "query/lp_refuter.h"

#include "lcg/loading.h"
#include "model/translate/translator.h"

// Each assumption has a level of its own, and is credited with the bounds that have risen there.
static void estimate_relief(lp_propagator *g) {
  lp_refuter *const r = (lp_refuter *)g;
  const polytope *const p = &g->polytope;
  const theory *const t = p->theory;
  const lit_array *const assumed = &r->session->assumed;
  for (size_t i = 0, level = 0; i < assumed->size && level < t->levels.size; i++) {
    if (assumed->at[i] == LIT_TRUE) continue;
    const size_t first = t->levels.at[level++].start.changes;
    const size_t end = level < t->levels.size ? t->levels.at[level].start.changes : t->changes.size;
    r->relief.at[i] = 0;
    for (const change *c = t->changes.at + first; end && c < t->changes.at + end; c++) {
      const uint32_t variable = pl_variable(c->of);
      const uint32_t column = variable < p->column_of.size ? p->column_of.at[variable] : 0;
      const double rate = column ? (double)g->proof.reduced[column - 1] : 0;
      r->relief.at[i] += MAX(pl_negated(c->of) ? -rate : rate, 0) * (double)(c->least - c->before) /
                         (double)g->proof.bound;
    }
  }
  pl_spend(t->ctx, (assumed->size + t->changes.size) / 2);
}

bool pl_lp_refuter_open(lp_refuter *r, const session *s, const ref_array *formulas) {
  session *const own = r->session = pl_session_copy(s, SOLVER_MINISAT, ENCODING_AUTO);
  if (!own) return false;
  own->has_relaxation = true;
  if (!pl_session_load(own, formulas->at, formulas->size)) return false;
  pl_translator_finish(own->translator, &own->choice.strategy);
  if (!pl_ok(own->object.ctx)) return false;
  pl_backend_load(own->backend, &own->translator->program, &own->encoder.sink, false);
  if (!pl_ok(own->object.ctx) || !pl_lp_propagator_attach(&r->lp, own->backend, NULL, 0))
    return false;
  r->lp.cut_rounds = 0; // Gomory's cuts only raise a bound.
  r->lp.polytope.seeks_shortage = true;
  r->lp.on_infeasible = estimate_relief;
  return true;
}

bool pl_lp_refute(lp_refuter *r, const ref_array *assumed, const uint64_t *version) {
  theory *const t = r->session->backend->theory;
  r->relief.size = 0;
  if (!EXTEND(t->ctx, r->relief, assumed->size)) return false;
  t->watched = version;
  t->expected = *version;
  r->lp.polytope.root_level = 0;
  for (size_t i = 0; i < assumed->size; i++) // The solver opens no level for a constant.
    r->lp.polytope.root_level += pl_literal_of(&r->session->encoder, assumed->at[i]) != LIT_TRUE;
  return pl_session_probe(r->session, assumed) == ANSWER_UNSATISFIABLE;
}

void pl_lp_refuter_close(lp_refuter *r) {
  pl_lp_propagator_detach(&r->lp);
  if (r->session) RELEASE(r->session->object.ctx, r->relief);
  pl_release(r->session);
  *r = (lp_refuter){0};
}
