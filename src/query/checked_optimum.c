#include "query/checked_optimum.h"

#include "engine/objective_search.h"
#include "local/incumbent.h"
#include "query/checked_solve.h"

typedef struct {
  objective_search steps;
  query *query;
  optimiser *optimiser;
  subsolver_statistics gains; // of the incremental solver
  bool has_plain_rejection;   // The last rejection came without a constraint.
  // These belong to the incremental solver. The cost is `least_cost` plus the atom.
  session *session;
  layer lazy;
  ref cost;
  wide least_cost;
  bool looks_elsewhere;
  // These belong to the relaxation.
  ref_array needed; // pinned: its lazy constraints
  wide relaxed_lower;
} checked_search;

enum { INCREMENTAL, RELAXATION, CLIENTS };

static const ref_array *lazy_constraints(const checked_search *c) {
  return &c->query->check.lazy.formulas;
}

static bool synchronise(objective_search *steps) {
  const checked_search *const c = (checked_search *)steps;
  const engine_bounds b = pl_optimiser_bounds(c->optimiser);
  steps->lower = b.lower;
  steps->upper = b.upper;
  return !b.is_refuted && !(b.has_solution && b.upper <= b.lower) && pl_ok(c->query->object.ctx);
}

static void report(const checked_search *c, bool improved) {
  const engine_bounds b = pl_optimiser_bounds(c->optimiser);
  if (!c->optimiser->is_quiet && !b.is_refuted)
    pl_report_cost(c->query->object.ctx, b.lower, b.has_solution ? &b.upper : NULL,
                   c->optimiser->negated, improved);
}

// A lazy constraint may rule out a model that the check has accepted before, so a bound can pass
// the incumbent. LARGEST_COST says that the relaxation has no solution.
static void prove(const checked_search *c, wide lower) {
  optimiser *const o = c->optimiser;
  const engine_bounds b = pl_optimiser_bounds(o);
  if (lower <= b.lower || !pl_ok(o->object.ctx)) return;
  if (b.has_solution || lower < LARGEST_COST)
    pl_optimiser_prove(o, b.has_solution ? MIN(lower, b.upper) : lower);
  else
    o->start.is_refuted = true;
  report(c, false);
}

static bool keeps_all(model *m, const ref_array *formulas, size_t first) {
  for (size_t i = first; i < formulas->size && pl_ok(m->object.ctx); i++)
    if (!pl_evaluate(m, formulas->at[i])) return false;
  return true;
}

static bool is_better(const optimiser *o, wide cost) {
  return !o->start.model || cost < o->start.cost;
}

// The model is known to satisfy the first `known` lazy constraints. The host is not asked about a
// model that breaks a later one, nor about one that is no improvement.
static check_verdict offer(checked_search *c, model *m, size_t known) {
  optimiser *const o = c->optimiser;
  const wide cost = pl_optimiser_cost(o, m);
  if (!keeps_all(m, lazy_constraints(c), known) || !pl_ok(o->object.ctx)) return CHECK_ADDS;
  if (!is_better(o, cost)) return CHECK_ACCEPTS;
  const check_verdict verdict = pl_judge(c->query, m);
  if (verdict != CHECK_ACCEPTS) {
    c->has_plain_rejection = verdict == CHECK_REJECTS;
    return verdict;
  }
  pl_optimiser_start_from(o, m);
  if (pl_ok(o->object.ctx)) report(c, o->start.model == m);
  return verdict;
}

// Finds one model under the assumptions, and offers it. The answer is unknown after a rejection.
static answer try_once(checked_search *c, const ref_array *assumed) {
  context *const ctx = c->query->object.ctx;
  const ref_array *const all = lazy_constraints(c);
  for (size_t i = c->lazy.formulas.size; i < all->size; i++)
    pl_keep(ctx, &c->lazy.formulas, all->at[i]);

  model *m = NULL;
  answer found = c->looks_elsewhere ? pl_solve_elsewhere(c->query, c->session, assumed,
                                                         c->optimiser->start.model, &m)
                                    : ANSWER_UNKNOWN;
  if (found == ANSWER_UNKNOWN && pl_ok(ctx)) found = pl_session_find(c->session, assumed, &m);
  if (found != ANSWER_SATISFIABLE) return found;
  const check_verdict verdict = offer(c, m, c->lazy.formulas.size);
  c->gains.solutions += c->optimiser->start.model == m;
  c->looks_elsewhere = verdict == CHECK_REJECTS && !c->looks_elsewhere;
  pl_release(m);
  return verdict == CHECK_ACCEPTS ? found : ANSWER_UNKNOWN;
}

static answer solve_within(objective_search *steps, wide most) {
  checked_search *const c = (checked_search *)steps;
  context *const ctx = c->query->object.ctx;
  ref_array bound = {0};
  pl_keep(ctx, &bound, pl_negate(pl_atom_at_least(ctx, c->cost, most - c->least_cost + 1)));
  answer found = ANSWER_UNKNOWN;
  for (uint64_t left = pl_tuning(ctx)->check.rejections; left && !found && pl_ok(ctx); left--)
    found = try_once(c, &bound);
  c->gains.bounds += found == ANSWER_UNSATISFIABLE;
  if (found == ANSWER_UNSATISFIABLE) prove(c, most + 1);
  pl_drop_all(ctx, &bound);
  return found;
}

static void search_incrementally(void *argument) {
  checked_search *const c = argument;
  const optimiser *const o = c->optimiser;
  context *const ctx = o->object.ctx;
  linear cost = {.constant = o->constant};
  pl_linear_add_terms(ctx, &cost, o->objective, 1);
  for (size_t i = 0; i < o->soft.formulas.size && pl_spend(ctx, 2); i++)
    pl_linear_add(ctx, &cost, pl_negate(o->soft.formulas.at[i]), o->soft.weights.at[i]);
  pl_linear_normalise(ctx, &cost);
  c->cost = pl_pin(ctx, pl_ok(ctx) ? pl_linear_atom(ctx, &cost) : REF_FALSE);
  c->least_cost = cost.constant;
  RELEASE(ctx, cost.terms);

  c->session = pl_session_aside(ctx, &o->choice, o->preferred);
  if (c->session) {
    pl_session_add(c->session, o->hard.at, o->hard.size);
    pl_session_begin(c->session, &c->lazy);
    while (!o->start.model && synchronise(&c->steps))
      if (try_once(c, &(ref_array){0}) == ANSWER_UNSATISFIABLE) prove(c, LARGEST_COST);
    pl_search_objective(&c->steps);
  }
  pl_release(c->session);
  pl_drop_all(ctx, &c->lazy.formulas);
  pl_unpin(ctx, c->cost);
}

static optimiser *relaxation_of(const checked_search *c) {
  optimiser *const whole = c->optimiser;
  context *const ctx = whole->object.ctx;
  optimiser *const o = pl_optimiser_new(ctx, &whole->choice, whole->preferred);
  if (!o) return NULL;
  pl_keep_all(ctx, &o->hard, whole->hard.at, whole->hard.size);
  pl_keep_all(ctx, &o->hard, c->needed.at, c->needed.size);
  pl_keep_all(ctx, &o->soft.formulas, whole->soft.formulas.at, whole->soft.formulas.size);
  pl_weights_copy(ctx, &o->soft.weights, &whole->soft.weights);
  pl_optimiser_set_objective(o, (integer){.atom = whole->objective}, false);
  o->constant = whole->constant;
  o->is_quiet = true;
  pl_optimiser_prove(o, c->relaxed_lower);
  pl_optimiser_hint(o, whole->start.hint);
  whole->start.hint = (partial_model){0};
  return o;
}

// Gives the relaxation the incumbent, if that is new and is a solution of it.
static void inform(const checked_search *c, optimiser *relaxed, wide *told) {
  const outside_bounds *const known = &c->optimiser->start;
  if (!known->model || known->cost >= *told) return;
  model *const m = pl_share(known->model);
  *told = known->cost;
  if (keeps_all(m, &c->needed, 0)) pl_optimiser_start_from(relaxed, m);
  pl_release(m);
}

static void need_broken_constraints(checked_search *c, model *rejected) {
  context *const ctx = c->query->object.ctx;
  for (size_t i = 0; i < lazy_constraints(c)->size && pl_ok(ctx); i++)
    if (!pl_evaluate(rejected, lazy_constraints(c)->at[i]))
      pl_keep(ctx, &c->needed, lazy_constraints(c)->at[i]);
}

static void advance(void *relaxed) { pl_optimiser_advance(relaxed); }

// Runs the engine until it ends, or until its best solution has stayed rejected for that much work.
// Returns whether it has ended.
static bool solve_relaxation(checked_search *c, optimiser *relaxed, uint64_t patience) {
  context *const ctx = c->query->object.ctx;
  client engine_side = {advance, relaxed, 1};
  wide told = LARGEST_COST, offered = LARGEST_COST;
  model *rejected = NULL;
  for (uint64_t waited = 0;
       !engine_side.is_over && waited < patience && synchronise(&c->steps) && pl_tick(ctx, 1);) {
    inform(c, relaxed, &told);
    pl_run_client(ctx, &engine_side, pl_tuning(ctx)->schedule.turn);
    if (!pl_ok(ctx)) break;
    const engine_bounds b = pl_optimiser_bounds(relaxed);
    if (b.is_own_solution && b.upper < offered) {
      const optimiser_result found = pl_optimiser_result(relaxed);
      offered = b.upper;
      const bool is_rejected = found.model && offer(c, found.model, 0) != CHECK_ACCEPTS;
      pl_release(rejected);
      rejected = is_rejected ? pl_share(found.model) : NULL;
      pl_release(found.model);
    }
    c->relaxed_lower = b.lower;
    prove(c, b.is_refuted ? LARGEST_COST : b.lower);
    waited = rejected ? waited + engine_side.work : 0;
  }
  if (rejected) need_broken_constraints(c, rejected);
  pl_release(rejected);
  const bool has_ended = engine_side.is_over;
  pl_end_client(&engine_side);
  return has_ended;
}

// The optimum of a relaxation gives the most useful constraints. So if a run of the engine stops
// before the optimum, the next run gets a larger budget.
static void search_relaxations(void *argument) {
  checked_search *const c = argument;
  uint64_t patience = pl_tuning(c->query->object.ctx)->check.patience;
  for (size_t known = SIZE_MAX; known != c->needed.size && synchronise(&c->steps);) {
    known = c->needed.size;
    optimiser *const relaxed = relaxation_of(c);
    if (relaxed && pl_ok(relaxed->object.ctx) && !solve_relaxation(c, relaxed, patience))
      patience *= 2;
    pl_release(relaxed);
  }
  pl_drop_all(c->query->object.ctx, &c->needed);
}

void pl_advance_checked(query *q, optimiser *o) {
  if (!q->options.has_check) {
    pl_optimiser_advance(o);
    return;
  }
  context *const ctx = q->object.ctx;
  const tuning *const tuned = pl_tuning(ctx);
  pl_problem_variables(q); // Both searches read this list, so it is made before they take turns.
  checked_search c = {{synchronise, solve_within}, q, o, .relaxed_lower = -LARGEST_COST};
  const bool has_engine = o->choice.kind != SOLVER_EXTERNAL &&
                          pl_engine_takes(ctx, &o->choice, o->preferred, o->objective);
  client clients[CLIENTS] = {{search_incrementally, &c, 1},
                             {search_relaxations, &c, 1,
                              (double)tuned->session.optimisation_head_start,
                              .is_over = !has_engine}};

  while (synchronise(&c.steps) && !clients[INCREMENTAL].is_over && pl_tick(ctx, 1)) {
    if (!pl_has_room_for(ctx, &clients[RELAXATION], clients[INCREMENTAL].bytes, 0))
      pl_end_client(&clients[RELAXATION]);
    // Blocking one model at a time suits the solver that need not start again.
    clients[INCREMENTAL].share = c.has_plain_rejection ? tuned->share.ordinary : tuned->share.minor;
    clients[RELAXATION].share = c.has_plain_rejection ? tuned->share.minor : tuned->share.ordinary;
    const client *const last =
        pl_give_turn(ctx, &(scheduler){clients, CLIENTS, CLIENTS}, tuned->schedule.turn);
    if (last != &clients[INCREMENTAL]) continue;
    pl_add_statistics(&q->job.budget.statistics,
                      (subsolver_statistics){pl_session_name, last->seconds, last->work,
                                             c.gains.solutions, c.gains.bounds});
    c.gains = (subsolver_statistics){0};
  }
  pl_end_client(&clients[RELAXATION]);
  pl_end_client(&clients[INCREMENTAL]);
}

model *pl_try_checked_hint(query *q, session *s, const ref_array *assumed, partial_model *values) {
  model *found = NULL;
  *values = pl_try_hint(s, &q->options.hint, assumed, &found);
  if (!found || pl_judge(q, found) == CHECK_ACCEPTS) return found;
  *values = (partial_model){found};
  return NULL;
}
