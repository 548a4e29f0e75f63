#include "engine/optimiser.h"

#include <string.h>

static void clear(void *self) {
  optimiser *const o = self;
  context *const ctx = o->object.ctx;
  pl_release(o->scaler);
  pl_engine_free(o->engine);
  pl_release(o->start.model);
  pl_partial_model_free(&o->start.hint);
  pl_unpin(ctx, o->objective);
  pl_drop_all(ctx, &o->hard);
  pl_soft_free(ctx, &o->soft);
  pl_choice_free(ctx, &o->choice);
}

optimiser *pl_optimiser_new(context *ctx, const solver_choice *choice, encoding preferred) {
  optimiser *const o = pl_choice_check(ctx, choice) ? pl_object_new(ctx, sizeof *o, clear) : NULL;
  if (!o) return NULL;
  o->choice = pl_choice_copy(ctx, choice);
  o->preferred = preferred;
  o->objective = pl_pin(ctx, REF_FALSE);
  return o;
}

void pl_optimiser_set_objective(optimiser *o, integer objective, bool maximize) {
  context *const ctx = o->object.ctx;
  pl_unpin(ctx, o->objective);
  o->objective = pl_pin(ctx, pl_negate_if(objective.atom, maximize && !pl_is_fixed(objective)));
  o->constant = maximize ? -(wide)pl_high(ctx, objective) : objective.low;
  o->negated = maximize;
}

static bool same_work(const optimiser *a, const optimiser *b) {
  const solver_choice *const x = &a->choice, *const y = &b->choice;
  const bool same_solver = x->kind == y->kind && x->kind != SOLVER_EXTERNAL && !x->proof &&
                           !y->proof && x->seeded == y->seeded && x->seed == y->seed &&
                           pl_same_strategy(&x->strategy, &y->strategy) &&
                           a->preferred == b->preferred;
  return same_solver && a->given == b->given && a->constant == b->constant &&
         a->negated == b->negated && pl_same(a->objective, b->objective) &&
         SAME_ITEMS(a->hard, b->hard) && SAME_ITEMS(a->soft.formulas, b->soft.formulas) &&
         pl_same_weights(&a->soft.weights, &b->soft.weights);
}

optimiser *pl_optimiser_resume(optimiser **slot, optimiser *fresh) {
  if (!fresh || !pl_ok(fresh->object.ctx)) {
    pl_release(fresh);
    return NULL;
  }
  const bool resumes = *slot && !(*slot)->broken && same_work(*slot, fresh);
  pl_release(resumes ? fresh : *slot);
  if (!resumes) *slot = fresh;
  return pl_share(*slot);
}

wide pl_optimiser_cost(const optimiser *o, model *m) {
  return o->constant + pl_soft_cost(&o->soft, m) + pl_evaluate_atom(m, o->objective);
}

void pl_optimiser_start_from(optimiser *o, model *m) {
  assert(!o->given);
  const wide cost = pl_optimiser_cost(o, m);
  if (!pl_ok(o->object.ctx) || (o->start.model && o->start.cost < cost)) return;
  pl_share(m);
  pl_release(o->start.model);
  o->start.model = m;
  o->start.cost = cost;
}

static wide least_cost(const optimiser *o) { return o->constant + pl_least_soft_cost(&o->soft); }

void pl_optimiser_prove(optimiser *o, wide lower) {
  o->start.lower = MAX(o->start.lower, lower - least_cost(o));
}

engine_bounds pl_optimiser_bounds(const optimiser *o) {
  if (o->engine) return pl_engine_bounds(o->engine);
  return (engine_bounds){least_cost(o) + o->start.lower, o->start.cost, o->start.model != NULL,
                         .is_refuted = o->start.is_refuted};
}

void pl_optimiser_hint(optimiser *o, partial_model hint) {
  pl_partial_model_free(&o->start.hint);
  o->start.hint = hint;
}

// The problem is complete by the time that this is first called. It returns null after an error.
static engine *engine_of(optimiser *o) {
  if (o->engine) return o->engine;
  o->formulas = (formulation){o->hard, o->soft, o->objective, o->constant, o->choice.strategy};
  return o->engine = pl_engine_new(
             o->object.ctx, (engine_parameters){o->given ? NULL : &o->formulas, o->given,
                                                &o->choice, &o->start, .preferred = o->preferred,
                                                .negated = o->negated, .is_quiet = o->is_quiet});
}

void pl_optimiser_advance(optimiser *o) {
  context *const ctx = o->object.ctx;
  engine *const e = engine_of(o);
  while (e && pl_engine_advance(e, pl_tuning(ctx)->schedule.turn) && pl_tick(ctx, 1)) continue;
  // Another process cannot be paused, so it is stopped.
  if (e && o->choice.kind == SOLVER_EXTERNAL) pl_engine_stop(e);
  o->broken |= ctx->status != PLSAT_OK;
}

static model *model_of_instance(const optimiser *o, const uint8_t *values) {
  size_t count = 0;
  for (uint32_t v = 1; v <= o->given->variables; v++) count += values[v];
  model *const m = pl_model_new(o->object.ctx, count, false);
  for (uint32_t v = 1; m && v <= o->given->variables; v++)
    pl_model_set(m, pl_serial_key(o->first_serial + v), values[v]);
  return m;
}

static void take_engines_solution(optimiser *o, optimiser_result *found) {
  const uint8_t *const values = o->given ? pl_engine_values(o->engine) : NULL;
  model *const m = found->model =
      values ? model_of_instance(o, values) : pl_engine_model(o->engine);
  if (!m) return;
  pl_check_model(m, o->hard.at, o->hard.size);
  found->cost = values ? pl_instance_cost(o->given, values) : pl_optimiser_cost(o, m);
  if (values && !pl_instance_holds(o->given, values)) pl_fail_check(o->object.ctx);
}

optimiser_result pl_optimiser_result(optimiser *o) {
  if (!engine_of(o)) return (optimiser_result){0};
  const engine_bounds b = pl_engine_bounds(o->engine);
  optimiser_result found = {b.is_refuted ? ANSWER_UNSATISFIABLE : ANSWER_UNKNOWN, NULL, b.upper,
                            b.lower};
  if (b.is_own_solution)
    take_engines_solution(o, &found);
  else
    found.model = pl_share(o->start.model);
  if (!found.model) return found;

  if (b.is_refuted || found.cost < found.lower_bound) pl_fail_check(o->object.ctx);
  found.answer = found.cost == found.lower_bound ? ANSWER_OPTIMAL : ANSWER_SATISFIABLE;
  return found;
}
