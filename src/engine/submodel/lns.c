// Large neighbourhood search on sub-models. A generator frees a part of the best solution, and a
// nested engine presolves and solves what that leaves. A generator's size grows while its
// sub-models are solved to the end, and shrinks while they are not. A bandit prefers the generators
// that gain most for their work (Laborie and Godard, 2007).
#include "base/numbers.h"
#include "engine/engine.h"
#include "engine/heuristic.h"
#include "engine/submodel/generators.h"

typedef struct {
  double size;
  double gain, work; // Both fade.
} generator_state;

typedef struct {
  heuristic_worker *worker;
  neighbourhood neighbourhood;
  uint64_t random;
  generator_state states[SUBMODEL_GENERATORS];
} submodel_search;

static size_t choose_generator(submodel_search *s) {
  const tuning *const tuned = pl_tuning(s->worker->ctx);
  double best = 0, total = 0;
  for (size_t i = 0; i < SUBMODEL_GENERATORS; i++)
    best = MAX(best, s->states[i].gain / s->states[i].work);
  size_t chosen = 0;
  for (size_t i = 0; i < SUBMODEL_GENERATORS; i++) {
    if (!pl_submodel_generators[i]->applies(&s->neighbourhood.structure)) continue;
    const double weight =
        tuned->share.idle + (best > 0 ? s->states[i].gain / s->states[i].work / best : 0);
    total += weight;
    if (pl_random_fraction(&s->random) * total <= weight) chosen = i;
  }
  return chosen;
}

static void offer(submodel_search *s, engine *e, wide cost) {
  context *const ctx = s->worker->ctx;
  incumbent *const known = &s->worker->known;
  model *const inner = pl_engine_model(e);
  model *const whole = inner && pl_ok(ctx)
                           ? pl_merge_solution(&s->neighbourhood, inner, s->worker->problem.spare)
                           : NULL;
  pl_release(inner);
  const bool is_better = whole && pl_improve_incumbent(known, whole, cost);
  pl_release(whole);
  if (is_better) pl_end_turn(ctx);
}

// Returns whether the sub-model was solved to the end, and leaves its best cost in `*cost`.
static bool solve(submodel_search *s, wide *cost) {
  context *const ctx = s->worker->ctx;
  const tuning *const tuned = pl_tuning(ctx);
  formulation part;
  outside_bounds base = {.cost = *cost};
  pl_extract_submodel(&s->neighbourhood, *cost, &part, &base.model);
  solver_choice choice = {.seeded = true, .seed = pl_random(&s->random)};
  engine *const e =
      pl_ok(ctx)
          ? pl_engine_new(ctx, (engine_parameters){&part, .choice = &choice, .outside = &base,
                                                   .is_quiet = true, .is_nested = true})
          : NULL;
  const uint64_t end = pl_work_done(ctx) + tuned->submodel.work +
                       tuned->submodel.work_per_node * s->neighbourhood.cone.size;
  while (e && pl_engine_advance(e, tuned->schedule.turn) && pl_work_done(ctx) < end &&
         pl_tick(ctx, 1))
    continue;

  const engine_bounds b = e && pl_ok(ctx) ? pl_engine_bounds(e) : (engine_bounds){0};
  assert(!b.is_refuted);
  if (b.is_own_solution && b.upper < *cost) offer(s, e, *cost = b.upper);
  pl_engine_free(e);
  pl_release(base.model);
  pl_formulation_free(ctx, &part);
  return b.lower >= b.upper;
}

static void step(submodel_search *s) {
  context *const ctx = s->worker->ctx;
  const tuning *const tuned = pl_tuning(ctx);
  neighbourhood *const n = &s->neighbourhood;
  const size_t index = choose_generator(s);
  generator_state *const own = &s->states[index];
  const uint64_t began = pl_work_done(ctx);
  const wide before = s->worker->known.upper;
  wide cost = before;
  pl_neighbourhood_reset(n, s->worker->known.best);
  pl_submodel_generators[index]->generate(n, &s->random, (size_t)own->size);
  const bool is_solved = pl_ok(ctx) && solve(s, &cost);

  const double factor = is_solved ? tuned->submodel.growth : 1 / tuned->submodel.growth;
  own->size = MIN(MAX(own->size * factor, 2), (double)n->structure.variables.size + 2);
  own->gain = own->gain * tuned->submodel.memory + (double)(before - cost);
  own->work = own->work * tuned->submodel.memory + (double)(pl_work_done(ctx) - began) + 1;
}

// The routes of a fleet are left to local search, whose moves are neighbourhoods already.
static bool has_decision(const structure *s) {
  for (size_t i = 0; i < s->variables.size; i++)
    if (s->variables.at[i].role != VARIABLE_ROUTED) return true;
  return false;
}

static void run(heuristic_worker *w) {
  submodel_search s = {w, .random = w->problem.seed};
  for (size_t i = 0; i < SUBMODEL_GENERATORS; i++)
    s.states[i] = (generator_state){pl_tuning(w->ctx)->submodel.first_size, .work = 1};
  w->known.has_started = pl_neighbourhood_open(&s.neighbourhood, w->ctx, w->problem.given);
  if (w->known.has_started && has_decision(&s.neighbourhood.structure))
    while (w->known.lower < w->known.upper && pl_tick(w->ctx, 10) && pl_ok(w->ctx)) step(&s);
  pl_neighbourhood_close(&s.neighbourhood);
}

// Its gains are small and frequent, so they earn less than those of local search, and fade sooner.
const heuristic pl_submodel_lns = {"submodel_lns", run, 0.4, 0.2, true};
