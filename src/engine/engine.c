#include "engine/engine.h"

#include "engine/schedule.h"
#include "model/presolve/simplify.h"

struct engine {
  context *ctx;
  commission given;
  bool refuted;
  simplified reduced;
  uint8_t *values; // of the whole, unless it has a program
  schedule
      *schedules; // one for each part; an instance with a program is not simplified, and is one
  size_t parts;
  size_t unsolved; // parts that have no solution yet
  wide lower, upper;
};

engine *pl_engine_new(context *ctx, commission given) {
  engine *const e = NEW(ctx, engine, 1);
  if (e) *e = (engine){.ctx = ctx, .given = given, .unsolved = 1, .lower = given.problem->offset};
  return e;
}

void pl_engine_free(engine *e) {
  if (!e) return;
  for (size_t i = 0; e->schedules && i < e->parts; i++) pl_schedule_free(&e->schedules[i]);
  pl_free(e->ctx, e->schedules);
  pl_simplified_free(e->ctx, &e->reduced);
  pl_free(e->ctx, e->values);
  pl_free(e->ctx, e);
}

static void report(const engine *e, bool improved) {
  if (e->given.is_nested) return;
  const bool is_own = !e->unsolved && (!e->given.start->model || e->upper < e->given.start->cost);
  const bool solved = is_own || e->given.start->model;
  const wide upper = is_own ? e->upper : e->given.start->cost;
  assert(!solved || e->lower <= upper);
  if (e->given.negated) {
    const wide value = -upper, bound = -e->lower;
    pl_report_bounds(e->ctx, solved ? &value : NULL, &bound, improved && is_own);
  } else {
    pl_report_bounds(e->ctx, &e->lower, solved ? &upper : NULL, improved && is_own);
  }
}

static bool start_is_optimal(const engine *e) {
  return e->given.start->model && e->given.start->cost <= e->lower;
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
  const instance *const p = e->given.problem;
  backend *const b = pl_backend_new(e->ctx, e->given.choice, false);
  if (!b) return;
  sink s = pl_backend_sink(b, p->variables);
  pl_encode_instance(p, &s, true);

  const answer found = pl_backend_solve(b, NULL, 0, UNLIMITED);
  e->refuted = found == ANSWER_UNSATISFIABLE;
  if (found == ANSWER_SATISFIABLE && pl_backend_values(b, p->variables)) {
    e->values = b->values.at;
    b->values = (byte_array){0};
    e->unsolved = 0;
    e->upper = e->lower;
  }
  pl_backend_free(b);
}

static unsigned usable_strategies(const engine *e) {
  const instance *const p = e->given.problem;
  unsigned usable = p->program ? INTEGER_STRATEGIES : BOOLEAN_STRATEGIES;
  // A search within a number of conflicts is beyond an external solver.
  if (e->given.choice->kind == SOLVER_EXTERNAL)
    usable &= ~(1U << STRATEGY_IMPROVE | 1U << STRATEGY_VICINITIES | 1U << STRATEGY_QUANTITIES);
  if (p->program && !p->soft.count) usable &= ~(1U << STRATEGY_CORES);
  if (p->program && p->program->strategy.is_strict) return 1U << STRATEGY_DESCEND;
  if (p->program && !pl_tuning(e->ctx)->lowering.first_slow_rounds)
    usable |= 1U << STRATEGY_CIRCUITS;
  return usable & ~pl_tuning(e->ctx)->schedule.left_out & ~e->given.left_out;
}

static void open_portfolios(engine *e) {
  const instance *const p = e->given.problem;
  const size_t count = e->parts = p->program ? 1 : e->reduced.parts.size;
  e->schedules = NEW(e->ctx, schedule, count);
  for (size_t i = 0; i < count && pl_ok(e->ctx); i++) {
    const portfolio start = {.ctx = e->ctx,
                             .problem = p->program ? p : &e->reduced.parts.at[i].problem,
                             .choice = e->given.choice,
                             .changed = part_changed,
                             .owner = e,
                             .left_out = e->given.left_out,
                             .enabled = usable_strategies(e)};
    pl_schedule_init(&e->schedules[i], start);
  }
  if (!pl_ok(e->ctx)) return;

  e->lower = e->upper = e->given.problem->offset + e->reduced.cost;
  e->unsolved = count;
  report(e, true);
}

static void offer_start(engine *e) {
  lit *const literals = pl_literals_in(e->given.start->model, e->given.start->encoder);
  for (size_t i = 0; i < e->parts && pl_ok(e->ctx); i++)
    pl_offer_start(&e->schedules[i].shared, e->given.start, literals,
                   e->given.problem->program ? NULL : &e->reduced.parts.at[i].origin);
  pl_free(e->ctx, literals);
}

// Presolving has left it a solution of every part.
static void offer_witness(engine *e) {
  uint8_t *const local = NEW(e->ctx, uint8_t, (size_t)e->given.problem->variables + 1);
  for (size_t i = 0; local && i < e->parts && pl_ok(e->ctx); i++) {
    const index_array *const origin = &e->reduced.parts.at[i].origin;
    for (size_t v = 0; v < origin->size; v++) local[v + 1] = e->values[origin->at[v]];
    pl_offer(&e->schedules[i].shared, local);
  }
  pl_free(e->ctx, local);
}

static void presolve(engine *e) {
  const uint8_t *const known = e->given.witness;
  e->values = NEW(e->ctx, uint8_t, (size_t)e->given.problem->variables + 1);
  if (!e->values) return;
  for (uint32_t v = 1; known && v <= e->given.problem->variables; v++) e->values[v] = known[v];
  pl_simplify(e->ctx, e->given.problem, known ? e->values : NULL, &e->reduced);
}

static void optimise(engine *e) {
  if (!e->given.problem->program) presolve(e);
  e->refuted = e->reduced.refuted && pl_ok(e->ctx);
  if (!e->refuted) open_portfolios(e);
  if (e->given.start->model && !start_is_optimal(e)) offer_start(e);
  if (e->given.witness) offer_witness(e);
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
  const instance *const p = e->given.problem;
  // A solver would set aside memory for every number up to the highest.
  const bool mostly_unused =
      p->variables > 2 * p->hard.lits.size + pl_tuning(e->ctx)->presolve.unused_variables;
  const bool wants_one_call = e->given.choice->proof || e->given.choice->kind == SOLVER_EXTERNAL;
  report(e, false);
  if (start_is_optimal(e)) return;
  if (!p->program && !p->soft.count && (wants_one_call || (!p->rows.size && !mostly_unused)))
    decide(e);
  else if (e->given.choice->proof)
    pl_fail(e->ctx, PLSAT_ERROR_MISUSE,
            "there is no DRAT proof of a MaxSAT optimum; leave out the proof");
  else
    optimise(e);
}

const uint8_t *pl_engine_best(engine *e) {
  if (e->unsolved || e->refuted) return NULL;
  if (e->given.problem->program) return e->schedules->shared.best;
  for (size_t i = 0; i < e->reduced.parts.size; i++) {
    const index_array *const origin = &e->reduced.parts.at[i].origin;
    for (size_t v = 0; v < origin->size; v++)
      e->values[origin->at[v]] = e->schedules[i].shared.best[v + 1];
  }
  pl_complete(&e->reduced, e->values);
  return e->values;
}

bool pl_engine_beats(const engine *e, wide cost) { return !e->unsolved && e->upper < cost; }

const uint64_t *pl_engine_numbers(const engine *e) {
  return e->given.problem->program ? e->schedules->shared.numbers : NULL;
}

wide pl_engine_lower_bound(const engine *e) { return e->lower; }

bool pl_engine_refuted(const engine *e) { return e->refuted; }
