// Runs the steps in rounds, for as long as a round makes the instance much smaller.
#include "model/presolve/simplify.h"

#include "model/presolve/protection.h"
#include "model/presolve/split.h"
#include "model/presolve/steps.h"
#include "model/rewrite.h"

static void (*const steps[])(reduction *) = {[STEP_PURE_LITERALS] = pl_fix_pure_literals,
                                             [STEP_DOMINANCE] = pl_fix_dominated,
                                             [STEP_PROBING] = pl_fix_by_probing,
                                             [STEP_EQUIVALENCES] = pl_merge_equivalences};

static void load(reduction *r, const instance *p) {
  context *const ctx = r->ctx;
  pl_matrix_build(ctx, &r->matrix, p);
  r->representatives = NEW(ctx, lit, (size_t)p->variables + 1);
  r->is_refuted = pl_ok(ctx) && !pl_unit_propagator_init(ctx, &r->fixed, &r->matrix);
}

static void unload(reduction *r) {
  context *const ctx = r->ctx;
  pl_unit_propagator_free(&r->fixed);
  pl_matrix_free(ctx, &r->matrix);
  pl_free(ctx, r->representatives);
  RELEASE(ctx, r->added.lits);
  *r = (reduction){ctx, r->protections, r->reconstruction, r->witness, r->is_refuted};
}

static bool goes_on(const reduction *r) { return pl_ok(r->ctx) && !r->is_refuted; }

// Applies the changes, and leaves the reduction unloaded.
static instance carry_out(reduction *r, simplified *out) {
  instance rest;
  for (size_t i = 0; i < r->fixed.assigned && pl_tick(r->ctx, 1); i++)
    pl_clauses_add(r->ctx, r->reconstruction, &r->fixed.trail[i], 1);
  pl_rewrite((edits){&r->fixed, r->representatives, &r->added}, &rest);
  out->cost += (uint64_t)rest.offset;
  unload(r);
  return rest;
}

static void reload(reduction *r, simplified *out) {
  instance rest = carry_out(r, out);
  load(r, &rest);
  pl_instance_free(r->ctx, &rest);
}

// Assignments can wait until later, and a few are not worth building a new matrix.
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
    for (presolve_step i = 0; i < sizeof steps / sizeof *steps && goes_on(r); i++) {
      if (pl_skips_step(r->ctx, i)) continue;
      r->deadline = pl_work_done(r->ctx) + tuned->presolve.work +
                    tuned->presolve.work_per_literal * size_of(r);
      steps[i](r);
      if (goes_on(r) && is_outdated(r)) reload(r, out);
    }
    if ((double)size_of(r) >= (1 - tuned->presolve.least_gain) * (double)before) return;
  }
}

// The program still has the variables that were fixed, so their unit clauses come back. The soft
// clauses are only a bound on the program's objective, and stay as they were.
static void keep_whole(const reduction *r, const instance *p, instance *rest, simplified *out) {
  context *const ctx = r->ctx;
  const clauses *const undone = r->reconstruction;
  for (size_t at = 0; at < undone->lits.size && pl_tick(ctx, 2); at = pl_next_clause(undone, at))
    if (!undone->lits.at[at + 1] && r->protections[pl_variable(undone->lits.at[at])])
      pl_clauses_add(ctx, &rest->hard, undone->lits.at + at, 1);
  APPEND_WITHIN(ctx, rest->soft.lits, p->soft.lits.at, p->soft.lits.size);
  APPEND_WITHIN(ctx, rest->weights, p->weights.at, p->weights.size);
  rest->soft.count = p->soft.count;
  rest->program = p->program;
  rest->offset = p->offset;
  if (PUSH(ctx, out->components, (component){*rest})) *rest = (instance){0};
}

static instance copy_hard(context *ctx, const instance *p) {
  instance copy = {p->variables, .hard.count = p->hard.count};
  APPEND(ctx, copy.hard.lits, p->hard.lits.at, p->hard.lits.size);
  APPEND(ctx, copy.rows, p->rows.at, p->rows.size);
  APPEND(ctx, copy.terms, p->terms.at, p->terms.size);
  return copy;
}

void pl_simplify(context *ctx, const instance *p, uint8_t *witness, simplified *out) {
  uint8_t *const protections = pl_find_protections(ctx, p);
  reduction r = {ctx, protections, &out->reconstruction, witness};
  const instance hard = {p->variables, p->hard, p->rows, p->terms};
  const bool is_small = pl_instance_size(p) < pl_tuning(ctx)->presolve.least_size;
  const bool stays = is_small && p->program;
  if (!stays) load(&r, p->program ? &hard : p);
  if (goes_on(&r) && !is_small) run_rounds(&r, out);
  if (goes_on(&r)) {
    instance rest = stays ? copy_hard(ctx, p) : carry_out(&r, out);
    if (p->program)
      keep_whole(&r, p, &rest, out);
    else
      pl_split_instance(ctx, &rest, &out->components);
    pl_instance_free(ctx, &rest);
  }
  out->refuted = r.is_refuted && pl_ok(ctx);
  unload(&r);
  pl_free(ctx, protections);
}

void pl_reconstruct(const simplified *s, uint8_t *values) {
  const lit *const lits = s->reconstruction.lits.at;
  for (size_t start = s->reconstruction.lits.size; start;) {
    for (start--; start && lits[start - 1];) start--;
    if (!pl_clause_holds(lits + start, values))
      values[pl_variable(lits[start])] = !pl_negated(lits[start]);
  }
}

void pl_simplified_free(context *ctx, simplified *s) {
  for (size_t i = 0; i < s->components.size; i++) pl_component_free(ctx, &s->components.at[i]);
  RELEASE(ctx, s->components, s->reconstruction.lits);
}
