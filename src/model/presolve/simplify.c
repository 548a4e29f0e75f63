// Runs the steps in rounds, for as long as a round makes the instance much smaller.
#include "model/presolve/simplify.h"

#include "model/presolve/steps.h"
#include "model/rewrite.h"

// The cheap ones come first, and those that add equivalences before the one that uses them.
static void (*const steps[])(reduction *) = {
    pl_fix_pure_literals,  pl_fix_dominated, pl_solve_parities,     pl_fix_by_probing,
    pl_merge_equivalences, pl_subsume,       pl_eliminate_variables};

static void load(reduction *r, const instance *p) {
  context *const ctx = r->ctx;
  pl_matrix_build(ctx, &r->matrix, p);
  r->representatives = NEW(ctx, lit, (size_t)p->variables + 1);
  r->is_dropped = NEW(ctx, uint8_t, r->matrix.constraints.size);
  r->is_refuted = pl_ok(ctx) && !pl_unit_propagator_init(ctx, &r->fixed, &r->matrix);
}

static void unload(reduction *r) {
  context *const ctx = r->ctx;
  pl_unit_propagator_free(&r->fixed);
  pl_matrix_free(ctx, &r->matrix);
  pl_free(ctx, r->representatives);
  pl_free(ctx, r->is_dropped);
  RELEASE(ctx, r->added.lits);
  *r = (reduction){ctx, .is_refuted = r->is_refuted, .reconstruction = r->reconstruction,
                   .witness = r->witness};
}

static bool goes_on(const reduction *r) { return pl_ok(r->ctx) && !r->is_refuted; }

// Leaves the reduction unloaded.
static instance carry_out(reduction *r, simplified *out) {
  instance rest;
  for (size_t i = 0; i < r->fixed.assigned && pl_tick(r->ctx, 1); i++)
    pl_clauses_add(r->ctx, r->reconstruction, &r->fixed.trail[i], 1);
  pl_rewrite((edits){&r->fixed, r->representatives, r->is_dropped, &r->added}, &rest);
  out->cost += (uint64_t)rest.offset;
  unload(r);
  return rest;
}

static void reload(reduction *r, simplified *out) {
  instance rest = carry_out(r, out);
  load(r, &rest);
  pl_instance_free(r->ctx, &rest);
}

// Values are safe to keep for later, and a few are not worth a new matrix.
static bool is_outdated(const reduction *r) {
  const double worthwhile = pl_tuning(r->ctx)->presolve.least_gain * r->matrix.variables;
  return r->changes || (double)r->fixed.assigned > worthwhile;
}

static size_t size_of(const reduction *r) {
  return r->matrix.terms.size + r->matrix.constraints.size;
}

static void run_rounds(reduction *r, simplified *out) {
  const tuning *const tuned = pl_tuning(r->ctx);
  for (uint32_t round = 0; round < tuned->presolve.most_rounds && goes_on(r); round++) {
    const size_t before = size_of(r);
    for (size_t i = 0; i < sizeof steps / sizeof *steps && goes_on(r); i++) {
      r->deadline = pl_work_done(r->ctx) + tuned->presolve.work +
                    tuned->presolve.work_per_literal * size_of(r);
      steps[i](r);
      if (goes_on(r) && is_outdated(r)) reload(r, out);
    }
    if ((double)size_of(r) >= (1 - tuned->presolve.least_gain) * (double)before) return;
  }
}

void pl_simplify(context *ctx, const instance *p, uint8_t *witness, simplified *out) {
  reduction r = {ctx, .reconstruction = &out->reconstruction, .witness = witness};
  load(&r, p);
  if (goes_on(&r) && pl_instance_size(p) >= pl_tuning(ctx)->presolve.least_size)
    run_rounds(&r, out);
  if (goes_on(&r)) {
    instance rest = carry_out(&r, out);
    pl_split(ctx, &rest, &out->parts);
    pl_instance_free(ctx, &rest);
  }
  out->refuted = r.is_refuted && pl_ok(ctx);
  unload(&r);
}

void pl_complete(const simplified *s, uint8_t *values) {
  const lit *const lits = s->reconstruction.lits.at;
  for (size_t start = s->reconstruction.lits.size; start;) {
    for (start--; start && lits[start - 1];) start--;
    if (!pl_clause_holds(lits + start, values))
      values[pl_variable(lits[start])] = !pl_negated(lits[start]);
  }
}

void pl_simplified_free(context *ctx, simplified *s) {
  for (size_t i = 0; i < s->parts.size; i++) {
    pl_instance_free(ctx, &s->parts.at[i].problem);
    RELEASE(ctx, s->parts.at[i].origin);
  }
  RELEASE(ctx, s->parts);
  RELEASE(ctx, s->reconstruction.lits);
}
