#include "engine/lns/driver.h"

#include "base/numbers.h"

#include <math.h>

#include "engine/subproblem.h"
#include "model/rewrite.h"

bool pl_lns_open(lns *l, worker *w, improver *solver) {
  const double kept = solver ? 0 : pl_tuning(w->ctx)->lns.first_odds;
  *l = (lns){w, solver, w->choice->seed};
  for (size_t i = 0; i < LNS_GENERATORS; i++) {
    l->states[i].kept = pl_lns_generators[i] == &pl_rins ? pl_tuning(w->ctx)->lns.first_odds : kept;
    l->states[i].reward = 1;
  }
  return solver ? pl_ok(w->ctx) : pl_unit_propagator_init(w->ctx, &l->fixed, &w->component->matrix);
}

void pl_lns_close(lns *l) {
  if (!l->worker) return;
  pl_unit_propagator_free(&l->fixed);
  RELEASE(l->worker->ctx, l->bounds, l->order);
}

size_t pl_lns_begin(lns *l, size_t count) {
  double *const kept = &l->states[l->generator].kept;
  const double widest = log((double)count + 2);
  *kept = MIN(MAX(*kept, -widest), widest);
  l->open = count - l->fixed.assigned;
  return l->wanted = MIN((size_t)((double)count / (1 + exp(*kept))) + 2, count);
}

void pl_lns_keep_literal(lns *l, lit kept) {
  unit_propagator *const p = &l->fixed;
  if (l->solver) {
    l->open -= PUSH(l->worker->ctx, l->bounds, pl_holding(kept));
  } else if (pl_is_open(p, kept)) {
    const size_t before = p->assigned;
    pl_assign(p, kept);
    if (!pl_propagate(p)) pl_retract(p, before);
    l->open -= p->assigned - before;
  }
}

typedef struct {
  subproblem subproblem;
  const unit_propagator *fixed;
  uint8_t *values;
} neighbourhood;

static void offer_with_fixed(subproblem *s, engine *e) {
  const neighbourhood *const n = (neighbourhood *)s;
  const uint8_t *const rest = pl_engine_values(e);
  for (uint32_t v = 1; v <= n->fixed->matrix->variables; v++)
    n->values[v] =
        pl_is_open(n->fixed, pl_positive(v)) ? rest[v] : n->fixed->is_true[pl_positive(v)];
  pl_offer(s->worker, n->values);
}

// Returns whether the neighbourhood was searched to the end.
static bool solve_in_nested_engine(lns *l, bool is_complete) {
  worker *const w = l->worker;
  const tuning *const tuned = pl_tuning(w->ctx);
  instance rest;
  pl_rewrite((edits){&l->fixed}, &rest);
  neighbourhood n = {
      {w,
       {.instance = &rest, .witness = l->base ? l->base->values : NULL},
       .work = tuned->lns.work + tuned->lns.work_per_literal * pl_instance_size(w->problem),
       .is_complete = is_complete,
       .offer = offer_with_fixed},
      &l->fixed,
      NEW(w->ctx, uint8_t, (size_t)w->problem->variables + 1)};
  const bool is_settled = pl_ok(w->ctx) && pl_solve_subproblem(&n.subproblem);
  pl_free(w->ctx, n.values);
  pl_instance_free(w->ctx, &rest);
  return is_settled;
}

static size_t choose_generator(lns *l, const lns_generator *wanted) {
  size_t chosen = LNS_GENERATORS;
  double total = 0;
  for (size_t i = 0; i < LNS_GENERATORS; i++) {
    const lns_generator *const g = pl_lns_generators[i];
    if (wanted ? g != wanted : !g->applies(l)) continue;
    total += l->states[i].reward;
    if (pl_random_fraction(&l->random) * total <= l->states[i].reward) chosen = i;
  }
  assert(chosen < LNS_GENERATORS);
  return chosen;
}

bool pl_lns_step(lns *l, const lns_generator *generator) {
  worker *const w = l->worker;
  const tuning *const tuned = pl_tuning(w->ctx);
  if (l->solver ? !pl_catch_up(l->solver) : !pl_undecided(w)) return false;
  const uint64_t proved_by = w->known.upper;
  const size_t assigned = l->fixed.assigned;
  l->generator = choose_generator(l, w->known.best ? generator : &pl_rins);
  l->base = pl_share(w->known.best);
  l->bounds.size = l->order.size = 0;
  if (l->solver) pl_aim_at_best(l->solver);
  pl_lns_generators[l->generator]->generate(l);

  answer found = ANSWER_UNKNOWN;
  if (l->solver && pl_ok(w->ctx)) {
    found = pl_improve_within(l->solver, &l->bounds, tuned->lns.conflicts);
  } else if (pl_ok(w->ctx)) {
    if (solve_in_nested_engine(l, l->fixed.assigned == assigned)) found = ANSWER_UNSATISFIABLE;
    pl_retract(&l->fixed, assigned);
  }
  pl_release(l->base);

  const bool has_improved = l->solver ? found == ANSWER_SATISFIABLE : w->known.upper < proved_by;
  const double step = l->solver ? tuned->lns.adaptation : tuned->lns.subproblem_adaptation;
  double *const reward = &l->states[l->generator].reward;
  l->states[l->generator].kept += found == ANSWER_UNKNOWN         ? step
                                  : found == ANSWER_UNSATISFIABLE ? -step
                                                                  : 0;
  *reward = has_improved ? 1 : MAX(*reward * tuned->lns.decay, tuned->share.idle);
  return has_improved;
}
