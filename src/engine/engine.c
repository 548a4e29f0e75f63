#include "engine/engine.h"

#include "engine/oracle.h"
#include "engine/portfolio.h"
#include "engine/race.h"

struct engine {
  context *ctx;
  engine_parameters given;
  client client; // The engine is a task, so that its caller can pause it and come back.
  presolved_model model;
  portfolio portfolio;
  bool is_presolved;
  bool has_started; // The portfolio has been given its first solution too, if there is one.
  wide least;       // This is the cost that the weights alone allow.
  // This is the best model outside the portfolio, and the heuristics' bound. The costs have the
  // constant.
  incumbent found;
};

static const char presolve_name[] = "presolve";

static bool portfolio_has_solution(const engine *e) {
  return e->is_presolved && !e->portfolio.unsolved && !e->model.is_refuted &&
         !e->portfolio.is_refuted;
}

static bool portfolio_has_best(const engine *e) {
  return portfolio_has_solution(e) &&
         (!e->found.best || e->model.offset + e->portfolio.upper < e->found.upper);
}

engine_bounds pl_engine_bounds(const engine *e) {
  const outside_bounds *const outside = e->given.outside;
  const portfolio *const p = &e->portfolio;
  engine_bounds b = {e->model.offset + p->lower, e->model.offset + p->upper,
                     .is_refuted =
                         e->model.is_refuted || p->is_refuted || (outside && outside->is_refuted)};
  b.has_solution = b.is_own_solution = portfolio_has_solution(e) || e->found.best;
  if (!portfolio_has_best(e)) b.upper = e->found.upper;
  b.lower = MAX(e->is_presolved ? b.lower : e->least, e->least + (outside ? outside->lower : 0));
  b.lower = MAX(b.lower, e->found.lower);
  if (outside && outside->model && (!b.has_solution || outside->cost <= b.upper))
    b = (engine_bounds){b.lower, outside->cost, true, false, b.is_refuted};
  return b;
}

static bool is_decided(const engine *e) {
  const engine_bounds b = pl_engine_bounds(e);
  return b.is_refuted || (b.has_solution && b.upper <= b.lower);
}

static void report(const engine *e, bool improved) {
  const engine_bounds b = pl_engine_bounds(e);
  if (e->given.is_quiet || b.is_refuted) return;
  pl_report_cost(e->ctx, b.lower, b.has_solution ? &b.upper : NULL, e->given.negated,
                 improved && b.is_own_solution);
}

static void record(const engine *e, subsolver_statistics more) {
  budget *const b = e->ctx->budget;
  if (!b || e->given.is_nested) return;
  b->statistics.before = e->model.before;
  b->statistics.after = e->model.after;
  if (more.name) pl_add_statistics(&b->statistics, more);
}

typedef struct {
  model *model;
  const block *block; // Without a model, this has the values of the witness.
} start;

static void offer_start(worker *w, void *argument) {
  const start *const s = argument;
  if (s->model) {
    oracle o;
    // Completing a model needs little but propagation, so rows are not worth their clauses.
    const bool has_rows = pl_is_boolean(w) && w->problem->rows.size;
    if (pl_oracle_open(&o, w, has_rows ? SOLVER_MINISAT : w->choice->kind,
                       has_rows || !pl_is_boolean(w)))
      pl_oracle_complete(&o, s->model);
    pl_oracle_close(&o);
  } else {
    uint8_t *const values = NEW(w->ctx, uint8_t, (size_t)w->problem->variables + 1);
    for (uint32_t v = 1; values && v <= w->problem->variables; v++)
      values[v] = s->block->values[pl_original_variable(w->component, v)];
    pl_offer(w, values);
    pl_free(w->ctx, values);
  }
}

static void presolve(engine *e) {
  const engine_parameters *const given = &e->given;
  e->model.before = e->model.after = (model_size){0};
  if (given->instance)
    pl_presolve_instance(e->ctx, &e->model, given->instance, given->witness);
  else
    pl_presolve_blocks(e->ctx, &e->model,
                       given->bit_blasts || given->preferred ||
                           !pl_choice_propagates(given->choice),
                       given->preferred);
  for (size_t i = 0; i < e->model.blocks.size && !e->model.is_refuted; i++) {
    const block *const b = &e->model.blocks.at[i];
    for (size_t k = 0; k < b->reduced.components.size && pl_ok(e->ctx); k++) {
      pl_portfolio_add(&e->portfolio, &b->reduced.components.at[k], e->model.size);
      if (given->witness && pl_ok(e->ctx))
        pl_portfolio_seed(&e->portfolio, e->portfolio.components.size - 1, 0, offer_start,
                          &(start){NULL, b});
    }
  }
  e->is_presolved = pl_ok(e->ctx);
}

typedef struct {
  wide cost;    // This is the cost of the last model that the portfolio was given.
  uint64_t due; // It gets no other before its task has done this much work.
} seeding;

// Gives the best model to the components that are still open, which loads a solver for each.
static void seed_portfolio(engine *e, seeding *last) {
  const bool is_behind =
      !portfolio_has_solution(e) || e->found.upper < e->model.offset + e->portfolio.upper;
  const uint64_t began = pl_work_done(e->ctx);
  if (!e->found.best || !is_behind || e->found.upper >= last->cost || began < last->due) return;
  last->cost = e->found.upper;
  model *const known = pl_share(e->found.best);
  for (size_t i = 0; i < e->portfolio.components.size && pl_ok(e->ctx); i++) {
    const shared_state *const own = &e->portfolio.components.at[i];
    const unsigned needs = own->component->problem.rows.size ? NEEDS_PROGRAM : 0;
    if (own->known.lower < own->known.upper)
      pl_portfolio_seed(&e->portfolio, i, needs, offer_start, &(start){known});
  }
  pl_release(known);
  const uint64_t now = pl_work_done(e->ctx);
  last->due = now + pl_tuning(e->ctx)->race.work_per_seeding * (now - began);
}

static void run_portfolio(void *argument) {
  engine *const e = argument;
  context *const ctx = e->ctx;
  presolve(e);
  seeding last = {LARGEST_COST};
  if (pl_ok(ctx) && !e->model.is_refuted) seed_portfolio(e, &last);
  e->has_started = true;
  report(e, portfolio_has_best(e));
  for (pl_end_turn(ctx); !is_decided(e) && pl_tick(ctx, 1);) {
    subsolver_statistics turn = pl_portfolio_step(&e->portfolio);
    if (!turn.name) break;
    turn.solutions = turn.solutions && (portfolio_has_best(e) || !e->found.best);
    record(e, turn);
    report(e, turn.solutions);
    if (turn.solutions) pl_end_turn(ctx);
    if (!is_decided(e)) seed_portfolio(e, &last);
  }
  pl_portfolio_stop(&e->portfolio);
}

static void take_outside_model(engine *e) {
  const outside_bounds *const outside = e->given.outside;
  if (e->given.formulas && outside && outside->model)
    pl_improve_incumbent(&e->found, outside->model, outside->cost);
}

static void give_heuristic_turn(engine *e, race *r, client *c) {
  if (portfolio_has_best(e)) {
    const wide cost = e->model.offset + e->portfolio.upper;
    model *const m = pl_engine_model(e);
    if (m && pl_ok(e->ctx)) pl_improve_incumbent(&e->found, m, cost);
    pl_release(m);
  }
  e->found.lower = pl_engine_bounds(e).lower;
  const subsolver_statistics turn = pl_run_racer(r, c, &e->found);
  record(e, turn);
  report(e, turn.solutions);
}

static void run_race(void *argument) {
  engine *const e = argument;
  context *const ctx = e->ctx;
  const engine_parameters *const given = &e->given;
  const task_usage began = pl_task_usage(ctx->task);
  if (given->formulas) pl_presolve_whole(ctx, &e->model, given->formulas);
  const task_usage now = pl_task_usage(ctx->task);
  record(e,
         (subsolver_statistics){presolve_name, now.seconds - began.seconds, now.work - began.work});

  const bool has_heuristics =
      given->formulas && !given->is_nested && !pl_is_steered(given->formulas);
  race r;
  pl_race_open(&r, ctx, &e->model, (client){run_portfolio, e},
               has_heuristics ? given->choice : NULL,
               given->outside ? &given->outside->hint : NULL);
  while (!is_decided(e) && pl_tick(ctx, 1)) {
    take_outside_model(e);
    const engine_bounds before = pl_engine_bounds(e);
    const bool is_presolving = !e->has_started;
    client *const c = pl_next_racer(&r, before.has_solution, before.lower, before.upper);
    if (!c) break;
    if (c == r.clients)
      pl_run_client(ctx, c, pl_tuning(ctx)->schedule.turn);
    else
      give_heuristic_turn(e, &r, c);
    if (c == r.clients && is_presolving)
      record(e, (subsolver_statistics){presolve_name, c->seconds, c->work});
    r.work += c->work;
    const engine_bounds after = pl_engine_bounds(e);
    if (after.has_solution && (!before.has_solution || after.upper < before.upper))
      pl_end_turn(ctx);
  }
  pl_race_close(&r);
}

// One SAT solver on the clauses as they were given.
typedef struct {
  engine *engine;
  const instance *problem;
  answer found;
  byte_array values;
} direct_search;

static void solve_directly(void *argument) {
  direct_search *const d = argument;
  backend *const b = pl_backend_new(d->engine->ctx, d->engine->given.choice, false);
  if (!b) return;
  sink s = pl_backend_sink(b, d->problem->variables);
  pl_encode_instance(d->problem, &s, true);
  d->found = pl_backend_solve(b, NULL, 0, UNLIMITED);
  if (d->found == ANSWER_SATISFIABLE && pl_backend_values(b, d->problem->variables)) {
    d->values = b->values;
    b->values = (byte_array){0};
  }
  pl_backend_free(b);
}

// Copies the SAT solver's result into the engine, as if presolve had found it.
static void adopt_answer(engine *e, direct_search *d) {
  if (!e->given.formulas) {
    pl_portfolio_free(&e->portfolio);
    pl_presolved_free(e->ctx, &e->model);
    e->portfolio = (portfolio){e->ctx};
    e->model = (presolved_model){.before = e->model.before, .after = e->model.after};
  }
  if (!EXTEND(e->ctx, e->model.blocks, 1)) return;
  e->model.is_refuted = d->found == ANSWER_UNSATISFIABLE;
  e->model.offset = d->problem->offset;
  e->model.blocks.at->values = d->values.at;
  d->values.at = NULL;
  e->is_presolved = true;
}

// Most files of clauses are easy, so the SAT solver has a head start on them, as a session's has.
static void race_portfolio(engine *e, const instance *p, bool runs_alone) {
  context *const ctx = e->ctx;
  const tuning *const tuned = pl_tuning(ctx);
  const uint64_t head_start =
      tuned->session.head_start + tuned->session.head_start_per_clause * p->hard.count;
  direct_search d = {e, p};
  client clients[] = {{solve_directly, &d, tuned->share.major},
                      {run_race, e, !runs_alone, (double)head_start}};
  scheduler both = {clients, 2, 2};
  e->model.before = e->model.after = pl_size_of_instance(p);
  while (!clients[0].is_over && !is_decided(e) && pl_tick(ctx, 1)) {
    if (!pl_has_room_for(ctx, &clients[1], clients[0].bytes, 0)) {
      pl_end_client(&clients[1]);
      pl_portfolio_stop(&e->portfolio);
    }
    if (pl_give_turn(ctx, &both, tuned->schedule.turn) == clients)
      record(e, (subsolver_statistics){"sat", clients->seconds, clients->work,
                                       d.found == ANSWER_SATISFIABLE,
                                       d.found == ANSWER_UNSATISFIABLE});
  }
  pl_end_client(&clients[0]);
  pl_end_client(&clients[1]);
  if (d.found != ANSWER_UNKNOWN && pl_ok(ctx)) adopt_answer(e, &d);
  RELEASE(ctx, d.values);
}

static void run(void *argument) {
  engine *const e = argument;
  context *const ctx = e->ctx;
  const solver_choice *const choice = e->given.choice;
  const formulation *const f = e->given.formulas;
  const instance *p = e->given.instance;
  report(e, false);
  if (is_decided(e)) return;

  const bool has_objective = f ? pl_has_cost(f) : p->soft.count;
  // A proof must be of the clauses as they were given, and an external solver has its own presolve.
  const bool is_only_way = !has_objective && (choice->proof || choice->kind == SOLVER_EXTERNAL);
  if (f && is_only_way && EXTEND(ctx, e->model.blocks, 1)) {
    pl_encode_problem(ctx, &e->model.blocks.at->encoded, f, true, e->given.preferred);
    p = &e->model.blocks.at->encoded.instance;
  }
  // A solver would set aside memory for every variable up to the highest, even if few are used.
  const bool is_plain_cnf =
      p && !has_objective && !e->given.is_nested && !p->rows.size &&
      p->variables <= 2 * p->hard.lits.size + pl_tuning(ctx)->presolve.unused_variables;
  if (p && (is_only_way || is_plain_cnf))
    race_portfolio(e, p, is_only_way || choice->kind);
  else if (choice->proof)
    pl_fail(ctx, PLSAT_ERROR_MISUSE,
            "there is no DRAT proof of a MaxSAT optimum; leave out the proof");
  else
    run_race(e);
}

bool pl_engine_takes(const context *ctx, const solver_choice *choice, encoding preferred,
                     ref objective) {
  const bool bit_blasts = !pl_choice_propagates(choice) || preferred;
  return !choice->proof &&
         pl_width(ctx, objective) < (bit_blasts ? WIDEST_BIT_BLASTED : UINT64_MAX);
}

engine *pl_engine_new(context *ctx, engine_parameters given) {
  engine *const e = NEW(ctx, engine, 1);
  if (!e) return NULL;
  const formulation *const f = given.formulas;
  *e = (engine){ctx, given, {run, e, 1}, .portfolio = {ctx, given.choice, given.is_nested}};
  e->least = f ? f->constant + pl_least_soft_cost(&f->soft) : given.instance->offset;
  e->found.lower = e->least;
  return e;
}

void pl_engine_stop(engine *e) { pl_end_client(&e->client); }

bool pl_engine_advance(engine *e, uint64_t work) {
  record(e, (subsolver_statistics){0}); // A call that resumes it has statistics of its own.
  if (!e->client.is_over) pl_run_client(e->ctx, &e->client, work);
  return !e->client.is_over && pl_ok(e->ctx);
}

void pl_engine_free(engine *e) {
  if (!e) return;
  pl_engine_stop(e);
  pl_portfolio_free(&e->portfolio);
  pl_presolved_free(e->ctx, &e->model);
  pl_release(e->found.best);
  pl_free(e->ctx, e);
}

static void collect_solutions(engine *e) {
  const shared_state *s = e->portfolio.components.at;
  assert(e->is_presolved && !e->portfolio.unsolved);
  for (block *b = e->model.blocks.at; b < e->model.blocks.at + e->model.blocks.size; b++) {
    for (size_t k = 0; k < b->reduced.components.size; k++, s++) {
      for (uint32_t v = 1; v <= s->component->problem.variables; v++)
        b->values[pl_original_variable(s->component, v)] = s->known.best->values[v];
      b->numbers = s->known.best->numbers;
    }
    pl_reconstruct(&b->reduced, b->values);
  }
}

const uint8_t *pl_engine_values(engine *e) {
  collect_solutions(e);
  return e->model.blocks.at->values;
}

model *pl_engine_model(engine *e) {
  if (!portfolio_has_best(e)) return pl_share(e->found.best);
  collect_solutions(e);
  return pl_postsolve(e->ctx, &e->model);
}
