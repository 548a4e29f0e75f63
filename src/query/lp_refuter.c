#include "query/lp_refuter.h"

#include "lcg/loading.h"
#include "model/translate/translator.h"

// What the certificate's bound gains for each step of a view.
static wide rate_of(const lp_propagator *g, view v) {
  const index_array *const column_of = &g->polytope.column_of;
  const uint32_t column = pl_variable(v) < column_of->size ? column_of->at[pl_variable(v)] : 0;
  const wide rate = column ? g->proof.reduced[column - 1] : 0;
  return MAX(pl_negated(v) ? -rate : rate, 0);
}

// Each assumption has a level of its own, and is credited with the bounds that have risen there.
// Returns the certificate's bound without any of those.
static wide estimate_relief(lp_refuter *r) {
  const theory *const t = r->lp.polytope.theory;
  const lit_array *const assumed = &r->session->assumed;
  wide left = r->lp.proof.bound;
  for (size_t i = 0, level = 0; i < assumed->size && level < t->levels.size; i++) {
    if (assumed->at[i] == LIT_TRUE) continue;
    const size_t first = t->levels.at[level++].start.changes;
    const size_t end = level < t->levels.size ? t->levels.at[level].start.changes : t->changes.size;
    wide gain = 0;
    for (size_t k = first; k < end; k++) {
      const change c = t->changes.at[k];
      gain += rate_of(&r->lp, c.of) * (c.least - c.before);
    }
    r->blames.at[i] = (blame){(double)gain / (double)r->lp.proof.bound};
    left -= gain;
  }
  return left;
}

// The gain from an assumption's own literal, which no other assumption has a part in.
static wide own_gain(const lp_refuter *r, size_t i) {
  const theory *const t = r->lp.polytope.theory;
  const lit l = r->session->assumed.at[i];
  const view own =
      pl_variable(l) < t->booleans.size ? t->booleans.at[pl_variable(l)].as_integer : 0;
  const view v = pl_mirror_if(own, pl_negated(l));
  return own ? rate_of(&r->lp, v) * (pl_least(t, v) - pl_root_least(t, v)) : 0;
}

// The Farkas proof is an inequality that holds under any bounds: `base` plus the coefficients of
// the true assumptions, which are their *gains*, is at most 0. If 20 assumptions each gain 6 and
// the base is -112, then those that are false must gain 8 or more in all. Of equal assumptions,
// only the first gets a share.
static void share_out(lp_refuter *r, wide base) {
  context *const ctx = r->session->object.ctx;
  const lit_array *const assumed = &r->session->assumed;
  const wide noise = r->lp.proof.bound / WHOLE_SHORTAGE;
  sparse seen = {0};
  wide shortage = base;
  for (size_t i = 0; i < assumed->size; i++) {
    const wide gain = own_gain(r, i);
    if (gain <= noise || pl_cell(ctx, &seen, assumed->at[i])->flags) continue;
    r->blames.at[i].share = pl_cell(ctx, &seen, assumed->at[i])->flags = 1;
    shortage += gain;
  }
  pl_sparse_free(ctx, &seen);

  for (size_t i = 0; i < assumed->size; i++) {
    uint32_t *const share = &r->blames.at[i].share;
    if (*share && shortage > 0)
      *share = (uint32_t)MIN(WHOLE_SHORTAGE * (double)own_gain(r, i) / (double)shortage + 2,
                             WHOLE_SHORTAGE);
    else
      *share = 0;
  }
}

static void assign_blame(lp_propagator *g) {
  lp_refuter *const r = (lp_refuter *)g;
  const theory *const t = g->polytope.theory;
  share_out(r, estimate_relief(r));
  pl_spend(t->ctx, r->blames.size + t->changes.size / 2);
}

// An integer gets a literal for each value only if its first survey finds many uses of it. The LP
// is far stronger on those literals, so all formulas are surveyed as one.
static void survey_all(session *own, const ref_array *formulas) {
  context *const ctx = own->object.ctx;
  if (!pl_session_load(own, NULL, 0) || formulas->size < 2) return;
  const ref all = pl_pin(ctx, pl_intern_list(ctx, NODE_ALL, formulas->at, formulas->size, "", 0));
  if (pl_ok(ctx)) pl_survey(&own->encoder, all);
  pl_unpin(ctx, all);
}

bool pl_lp_refuter_open(lp_refuter *r, context *ctx, const ref_array *formulas, size_t facts) {
  const solver_choice minisat = {.kind = SOLVER_MINISAT};
  session *const own = r->session = pl_session_new(ctx, &minisat, ENCODING_AUTO, false);
  if (!own || !formulas->size) return false;
  own->has_relaxation = true;
  survey_all(own, formulas);
  pl_session_add(own, formulas->at, facts);
  if (!pl_session_load(own, formulas->at + facts, formulas->size - facts)) return false;
  pl_translator_finish(own->translator, &own->choice.strategy);
  if (!pl_ok(ctx)) return false;
  pl_backend_load(own->backend, &own->translator->program, &own->encoder.sink, false);
  if (!pl_ok(ctx) || !pl_lp_propagator_attach(&r->lp, own->backend, NULL, 0)) return false;
  r->lp.cut_rounds = 0; // Gomory's cuts only raise a bound.
  r->lp.polytope.seeks_shortage = true;
  r->lp.on_infeasible = assign_blame;
  return true;
}

bool pl_lp_refute(lp_refuter *r, const ref_array *assumed, const uint64_t *version) {
  theory *const t = r->session->backend->theory;
  r->blames.size = 0;
  if (!EXTEND(t->ctx, r->blames, assumed->size)) return false;
  t->watched = version;
  t->expected = *version;
  r->lp.polytope.root_level = 0;
  for (size_t i = 0; i < assumed->size; i++) // The solver opens no level for a constant.
    r->lp.polytope.root_level += pl_literal_of(&r->session->encoder, assumed->at[i]) != LIT_TRUE;
  return pl_session_probe(r->session, assumed) == ANSWER_UNSATISFIABLE;
}

void pl_lp_refuter_close(lp_refuter *r) {
  pl_lp_propagator_detach(&r->lp);
  if (r->session) RELEASE(r->session->object.ctx, r->blames);
  pl_release(r->session);
  *r = (lp_refuter){0};
}
