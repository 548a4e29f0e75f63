#include "optimise/optimiser.h"

#include "optimise/engine.h"

#include <string.h>

static void clear(void *self) {
  optimiser *const o = self;
  context *const ctx = o->object.ctx;
  pl_task_free(o->worker);
  pl_engine_free(o->engine);
  pl_encoder_free(&o->encoder);
  pl_instance_free(ctx, &o->encoded);
  pl_drop_all(ctx, &o->hard);
  pl_soft_free(ctx, &o->soft);
  pl_choice_free(ctx, &o->choice);
}

optimiser *pl_optimiser_new(context *ctx, const solver_choice *choice, encoding preferred) {
  optimiser *const o = pl_choice_check(ctx, choice) ? pl_object_new(ctx, sizeof *o, clear) : NULL;
  if (!o) return NULL;
  o->choice = pl_choice_copy(ctx, choice);
  o->preferred = preferred;
  pl_instance_encoder(ctx, &o->encoded, &o->encoder, true);
  o->encoder.preferred = preferred;
  return o;
}

// Each rung of each term is a soft formula; when maximising, its weight counts against the cost.
void pl_optimiser_set_objective(optimiser *o, integer objective, bool maximize) {
  const node *const sum = pl_node(o->object.ctx, objective.sum);
  o->negated = maximize;
  o->constant = maximize ? -objective.constant : objective.constant;
  for (uint32_t i = 0;
       i < pl_arity(sum) && pl_spend(o->object.ctx, pl_height(o->object.ctx, pl_child(sum, i)));
       i++) {
    const ref atom = sum->list->items[i];
    const wide weight = pl_weights(sum)[i];
    for (uint32_t level = 1; level <= pl_height(o->object.ctx, atom); level++)
      pl_soft_add(o->object.ctx, &o->soft, pl_negate(pl_rung(o->object.ctx, atom, level)),
                  maximize ? -weight : weight);
  }
}

#define SAME(a, b)                                                                                 \
  ((a).size == (b).size && (!(a).size || !memcmp((a).at, (b).at, (a).size * sizeof *(a).at)))

static bool same_work(const optimiser *a, const optimiser *b) {
  const solver_choice *const x = &a->choice, *const y = &b->choice;
  const bool same_solver = x->kind == y->kind && x->kind != SOLVER_EXTERNAL && !x->proof &&
                           !y->proof && x->seeded == y->seeded && x->seed == y->seed &&
                           a->preferred == b->preferred;
  return same_solver && a->given == b->given && a->constant == b->constant &&
         a->negated == b->negated && SAME(a->hard, b->hard) &&
         SAME(a->soft.formulas, b->soft.formulas) && SAME(a->soft.weights, b->soft.weights);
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

static void work(void *argument) {
  optimiser *const o = argument;
  if (!o->given) {
    for (size_t i = 0; i < o->hard.size && pl_ok(o->object.ctx); i++)
      pl_encode_assert(&o->encoder, o->hard.at[i], LIT_FALSE);
    pl_instance_finish(&o->encoded, &o->encoder, &o->soft);
    o->encoded.offset += o->constant;
  }
  o->engine =
      pl_engine_new(o->object.ctx, o->given ? o->given : &o->encoded, &o->choice, o->negated);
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
  model *const m = pl_model_new(o->object.ctx, count);
  for (uint32_t v = 1; m && v <= o->given->variables; v++)
    if (values[v]) pl_model_set(m, pl_serial_key(o->first_serial + v));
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
  bool holds = !o->given || pl_instance_holds(o->given, values);
  for (size_t i = 0; i < o->hard.size; i++) holds &= pl_evaluate(found->model, o->hard.at[i]);
  found->cost = o->given ? pl_instance_cost(o->given, values)
                         : o->constant + pl_soft_cost(&o->soft, found->model);
  if (!holds || found->cost < found->lower_bound)
    pl_fail(o->object.ctx, PLSAT_ERROR_SOLVER,
            "internal error: the answer failed its check against the input");
}

optimiser_result pl_optimiser_result(optimiser *o) {
  if (!o->engine) return (optimiser_result){.lower_bound = trivial_bound(o)};
  optimiser_result found = {.lower_bound = pl_engine_lower_bound(o->engine)};
  if (pl_engine_refuted(o->engine)) found.answer = ANSWER_UNSATISFIABLE;

  const uint8_t *const values = pl_engine_best(o->engine);
  if (values)
    found.model = o->given ? model_of_instance(o, values) : pl_decode(&o->encoder, values);
  if (!found.model) return found;

  check_against_input(o, values, &found);
  found.answer = found.cost == found.lower_bound ? ANSWER_OPTIMAL : ANSWER_SATISFIABLE;
  return found;
}
