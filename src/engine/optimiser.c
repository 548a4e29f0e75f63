#include "engine/optimiser.h"

#include "engine/engine.h"

#include <string.h>

static void clear(void *self) {
  optimiser *const o = self;
  context *const ctx = o->object.ctx;
  pl_release(o->stages);
  pl_task_free(o->worker);
  pl_engine_free(o->engine);
  pl_encoded_free(ctx, &o->encoded);
  pl_release(o->start.model);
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

static wide cost_of(const optimiser *o, model *m) {
  return o->constant + pl_soft_cost(&o->soft, m) + pl_evaluate_atom(m, o->objective);
}

void pl_optimiser_start_from(optimiser *o, model *m) {
  assert(!o->given);
  const wide cost = cost_of(o, m);
  if (!pl_ok(o->object.ctx) || (o->start.model && o->start.cost < cost)) return;
  pl_share(m);
  pl_release(o->start.model);
  o->start = (known_start){m, cost, &o->encoded.encoder};
}

static void work(void *argument) {
  optimiser *const o = argument;
  if (!o->given)
    pl_encode_problem(o->object.ctx, &o->encoded,
                      (formulation){&o->hard, &o->soft, o->objective, o->constant}, &o->choice,
                      o->preferred);
  const instance *const flat = o->given ? o->given : &o->encoded.instance;
  o->engine = pl_engine_new(o->object.ctx,
                            (commission){flat, &o->choice, &o->start, o->negated, o->is_quiet});
  if (o->engine) pl_engine_run(o->engine);
  o->broken = !pl_ok(o->object.ctx);
}

void pl_optimiser_advance(optimiser *o) {
  if (!o->worker) o->worker = pl_task_new(o->object.ctx, work, o);
  if (!o->worker || pl_task_run(o->worker, UNLIMITED) || o->choice.kind != SOLVER_EXTERNAL) return;
  // Another process cannot be paused, so it is stopped.
  pl_task_free(o->worker);
  o->worker = NULL;
  o->broken = true;
}

static model *model_of_instance(const optimiser *o, const uint8_t *values) {
  size_t count = 0;
  for (uint32_t v = 1; v <= o->given->variables; v++) count += values[v];
  model *const m = pl_model_new(o->object.ctx, count, false);
  for (uint32_t v = 1; m && v <= o->given->variables; v++)
    pl_model_set(m, pl_serial_key(o->first_serial + v), values[v]);
  return m;
}

// The least cost that the weights alone allow.
static wide trivial_bound(const optimiser *o) {
  wide bound = o->constant;
  for (size_t i = 0; i < o->soft.weights.size; i++) bound += MIN(o->soft.weights.at[i], 0);
  return bound;
}

static void check_against_input(const optimiser *o, const uint8_t *values,
                                optimiser_result *found) {
  model *const m = found->model;
  pl_check_model(m, o->hard.at, o->hard.size);
  found->cost = o->given ? pl_instance_cost(o->given, values) : cost_of(o, m);
  if ((o->given && !pl_instance_holds(o->given, values)) || found->cost < found->lower_bound)
    pl_fail_check(o->object.ctx);
}

static optimiser_result result_of_engine(optimiser *o) {
  if (!o->engine) return (optimiser_result){.lower_bound = trivial_bound(o)};
  const wide bound = pl_engine_lower_bound(o->engine);
  optimiser_result found = {.lower_bound = o->given ? bound : MAX(bound, trivial_bound(o))};
  if (pl_engine_refuted(o->engine)) found.answer = ANSWER_UNSATISFIABLE;

  const uint8_t *const values = pl_engine_best(o->engine);
  if (values)
    found.model = o->given ? model_of_instance(o, values)
                           : pl_decode(&o->encoded.encoder, values, pl_engine_numbers(o->engine));
  if (found.model) check_against_input(o, values, &found);
  return found;
}

optimiser_result pl_optimiser_result(optimiser *o) {
  optimiser_result found = result_of_engine(o);
  if (o->start.model && (!found.model || o->start.cost <= found.cost)) {
    if (found.answer == ANSWER_UNSATISFIABLE || o->start.cost < found.lower_bound)
      pl_fail_check(o->object.ctx);
    pl_release(found.model);
    found.model = pl_share(o->start.model);
    found.cost = o->start.cost;
  }
  if (found.model)
    found.answer = found.cost == found.lower_bound ? ANSWER_OPTIMAL : ANSWER_SATISFIABLE;
  return found;
}
