#include "optimise/engine.h"

#include "optimise/presolve/simplify.h"
#include "optimise/schedule.h"

struct engine {
  context *ctx;
  const instance *problem;
  const solver_choice *choice;
  const known_start *start;
  bool negated, refuted;
  simplified reduced;
  schedule
      *schedules; // one for each part; an instance with a program is not simplified, and is one
  size_t parts;
  size_t unsolved; // parts that have no solution yet
  wide lower, upper;
};

engine *pl_engine_new(context *ctx, const instance *p, const solver_choice *choice,
                      const known_start *start, bool negated) {
  engine *const e = NEW(ctx, engine, 1);
  if (e)
    *e = (engine){.ctx = ctx,
                  .problem = p,
                  .choice = choice,
                  .start = start,
                  .negated = negated,
                  .unsolved = 1,
                  .lower = p->offset};
  return e;
}

void pl_engine_free(engine *e) {
  if (!e) return;
  for (size_t i = 0; e->schedules && i < e->parts; i++) pl_schedule_free(&e->schedules[i]);
  pl_free(e->ctx, e->schedules);
  pl_simplified_free(e->ctx, &e->reduced);
  pl_free(e->ctx, e);
}

static void report(const engine *e, bool improved) {
  const bool is_own = !e->unsolved && (!e->start->model || e->upper < e->start->cost);
  const bool solved = is_own || e->start->model;
  const wide upper = is_own ? e->upper : e->start->cost;
  assert(!solved || e->lower <= upper);
  if (e->negated) {
    const wide value = -upper, bound = -e->lower;
    pl_report_bounds(e->ctx, solved ? &value : NULL, &bound, improved && is_own);
  } else {
    pl_report_bounds(e->ctx, &e->lower, solved ? &upper : NULL, improved && is_own);
  }
}

static bool start_is_optimal(const engine *e) {
  return e->start->model && e->start->cost <= e->lower;
}

static void part_changed(void *owner, uint64_t lower_gain, uint64_t old_upper, uint64_t upper) {
  engine *const e = owner;
  assert(upper <= old_upper);
  const bool improved = upper < old_upper, is_first = improved && old_upper == NO_COST;
  e->lower += lower_gain;
  if (is_first) {
    e->upper += upper;
    e->unsolved--;
  } else {
    e->upper -= old_upper - upper;
  }
  report(e, improved);
}

// With nothing to optimise and only clauses, the instance goes to the solver untouched.
static void decide(engine *e) {
  const instance *const p = e->problem;
  backend *const b = pl_backend_new(e->ctx, e->choice, false);
  if (!b) return;
  sink s = pl_backend_sink(b, p->variables);
  pl_encode_instance(p, &s, true);

  const answer found = pl_backend_solve(b, NULL, 0, UNLIMITED);
  e->refuted = found == ANSWER_UNSATISFIABLE;
  if (found == ANSWER_SATISFIABLE && pl_backend_values(b, p->variables)) {
    e->reduced.values = b->values.at;
    b->values = (byte_array){0};
    e->unsolved = 0;
    e->upper = e->lower;
  }
  pl_backend_free(b);
}

static unsigned usable_strategies(const engine *e) {
  const instance *const p = e->problem;
  unsigned usable = p->program ? INTEGER_STRATEGIES : BOOLEAN_STRATEGIES;
  // A search within a number of conflicts is beyond an external solver.
  if (e->choice->kind == SOLVER_EXTERNAL) usable &= ~(1U << STRATEGY_IMPROVE);
  if (p->program && !p->soft.count) usable &= ~(1U << STRATEGY_CORES);
  if (p->program && p->program->plan.is_strict) return 1U << STRATEGY_DESCEND;
  if (p->program && !pl_tuning(e->ctx)->lowering.first_crawls) usable |= 1U << STRATEGY_CIRCUITS;
  return usable & ~pl_tuning(e->ctx)->schedule.left_out;
}

static void open_portfolios(engine *e) {
  const instance *const p = e->problem;
  const size_t count = e->parts = p->program ? 1 : e->reduced.parts.size;
  e->schedules = NEW(e->ctx, schedule, count);
  for (size_t i = 0; i < count && pl_ok(e->ctx); i++) {
    const portfolio start = {.ctx = e->ctx,
                             .problem = p->program ? p : &e->reduced.parts.at[i].problem,
                             .choice = e->choice,
                             .changed = part_changed,
                             .owner = e,
                             .enabled = usable_strategies(e)};
    pl_schedule_init(&e->schedules[i], start);
  }
  if (!pl_ok(e->ctx)) return;

  e->lower = e->upper = e->problem->offset + e->reduced.cost;
  e->unsolved = count;
  report(e, true);
}

static void offer_start(engine *e) {
  lit *const literals = pl_literals_in(e->start->model, e->start->encoder);
  for (size_t i = 0; i < e->parts && pl_ok(e->ctx); i++)
    pl_offer_start(&e->schedules[i].shared, e->start, literals,
                   e->problem->program ? NULL : &e->reduced.parts.at[i].origin);
  pl_free(e->ctx, literals);
}

static void optimise(engine *e) {
  if (!e->problem->program) pl_simplify(e->ctx, e->problem, e->choice, &e->reduced);
  e->refuted = e->reduced.refuted && pl_ok(e->ctx);
  if (!e->refuted) open_portfolios(e);
  if (e->start->model && !start_is_optimal(e)) offer_start(e);
  for (bool going = true; going && !e->refuted && !start_is_optimal(e) && pl_ok(e->ctx);) {
    going = false;
    for (size_t i = 0; i < e->parts && !e->refuted && pl_tick(e->ctx, 1); i++) {
      going |= pl_schedule_advance(&e->schedules[i], pl_tuning(e->ctx)->schedule.round);
      e->refuted = e->schedules[i].shared.lower == NO_COST;
    }
  }
  for (size_t i = 0; e->schedules && i < e->parts; i++) pl_schedule_end(&e->schedules[i]);
}

void pl_engine_run(engine *e) {
  const instance *const p = e->problem;
  // A solver would set aside memory for every number up to the highest.
  const bool mostly_unused =
      p->variables > 2 * p->hard.lits.size + pl_tuning(e->ctx)->presolve.unused_variables;
  const bool wants_one_call = e->choice->proof || e->choice->kind == SOLVER_EXTERNAL;
  report(e, false);
  if (start_is_optimal(e)) return;
  if (!p->program && !p->soft.count && (wants_one_call || (!p->rows.size && !mostly_unused)))
    decide(e);
  else if (e->choice->proof)
    pl_fail(e->ctx, PLSAT_ERROR_MISUSE,
            "there is no DRAT proof of a MaxSAT optimum; leave out the proof");
  else
    optimise(e);
}

const uint8_t *pl_engine_best(engine *e) {
  if (e->unsolved || e->refuted) return NULL;
  if (e->problem->program) return e->schedules->shared.best;
  for (size_t i = 0; i < e->reduced.parts.size; i++) {
    const index_array *const origin = &e->reduced.parts.at[i].origin;
    for (size_t v = 0; v < origin->size; v++)
      e->reduced.values[origin->at[v]] = e->schedules[i].shared.best[v + 1];
  }
  return e->reduced.values;
}

const uint64_t *pl_engine_numbers(const engine *e) {
  return e->problem->program ? e->schedules->shared.numbers : NULL;
}

wide pl_engine_lower_bound(const engine *e) { return e->lower; }

bool pl_engine_refuted(const engine *e) { return e->refuted; }
