#include "engine/engine.h"

#include "engine/oracle.h"
#include "engine/portfolio.h"
#include "model/presolved.h"

struct engine {
  context *ctx;
  engine_parameters given;
  client client; // The engine is a task, so that its caller can pause it and come back.
  presolved_model model;
  portfolio portfolio;
  bool is_presolved;
  wide least; // This is the cost that the weights alone allow.
};

engine_bounds pl_engine_bounds(const engine *e) {
  const outside_bounds *const outside = e->given.outside;
  const portfolio *const p = &e->portfolio;
  engine_bounds b = {e->model.offset + p->lower, e->model.offset + p->upper,
                     .is_refuted = e->model.is_refuted || p->is_refuted};
  b.has_solution = b.is_own_solution = e->is_presolved && !p->unsolved && !b.is_refuted;
  b.lower = MAX(e->is_presolved ? b.lower : e->least, e->least + (outside ? outside->lower : 0));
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
    if (pl_oracle_open(&o, w, w->choice->kind, !pl_is_boolean(w))) pl_oracle_complete(&o, s->model);
    pl_oracle_close(&o);
  } else {
    uint8_t *const values = NEW(w->ctx, uint8_t, (size_t)w->problem->variables + 1);
    for (uint32_t v = 1; values && v <= w->problem->variables; v++)
      values[v] = s->block->values[pl_original_variable(w->component, v)];
    pl_offer(w, values);
    pl_free(w->ctx, values);
  }
}

static void presolve(void *argument) {
  engine *const e = argument;
  const engine_parameters *const given = &e->given;
  e->model.before = e->model.after = (model_size){0};
  if (given->instance)
    pl_presolve_instance(e->ctx, &e->model, given->instance, given->witness);
  else
    pl_presolve_formulas(e->ctx, &e->model, given->formulas,
                         given->bit_blasts || given->preferred ||
                             !pl_choice_propagates(given->choice),
                         given->preferred);
  model *const known = given->outside ? pl_share(given->outside->model) : NULL;
  for (size_t i = 0; i < e->model.blocks.size && !e->model.is_refuted; i++) {
    const block *const b = &e->model.blocks.at[i];
    for (size_t k = 0; k < b->reduced.components.size && pl_ok(e->ctx); k++) {
      pl_portfolio_add(&e->portfolio, &b->reduced.components.at[k], e->model.size);
      if ((known || given->witness) && pl_ok(e->ctx))
        pl_portfolio_seed(&e->portfolio, e->portfolio.components.size - 1, offer_start,
                          &(start){known, b});
    }
  }
  pl_release(known);
  e->is_presolved = pl_ok(e->ctx);
}

static void run_portfolio(void *argument) {
  engine *const e = argument;
  context *const ctx = e->ctx;
  const task_usage began = pl_task_usage(ctx->task);
  presolve(e);
  const task_usage now = pl_task_usage(ctx->task);
  record(e, (subsolver_statistics){"presolve", now.seconds - began.seconds, now.work - began.work});

  report(e, true);
  while (!is_decided(e) && pl_tick(ctx, 1)) {
    const subsolver_statistics turn = pl_portfolio_step(&e->portfolio);
    if (!turn.name) break;
    record(e, turn);
    report(e, turn.solutions);
    if (turn.solutions) pl_end_turn(ctx);
  }
  pl_portfolio_stop(&e->portfolio);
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
                      {run_portfolio, e, !runs_alone, (double)head_start}};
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

  const bool has_objective =
      f ? f->soft.formulas.size || !pl_constant(f->objective) : p->soft.count;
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
    run_portfolio(e);
}

engine *pl_engine_new(context *ctx, engine_parameters given) {
  engine *const e = NEW(ctx, engine, 1);
  if (!e) return NULL;
  const formulation *const f = given.formulas;
  *e = (engine){ctx, given, {run, e, 1}, .portfolio = {ctx, given.choice, given.is_nested}};
  e->least = f ? f->constant : given.instance->offset;
  for (size_t i = 0; f && i < f->soft.weights.size; i++) e->least += MIN(f->soft.weights.at[i], 0);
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
  collect_solutions(e);
  return pl_postsolve(e->ctx, &e->model);
}
