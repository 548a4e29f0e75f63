#include "engine/engine.h"

#include "engine/heuristic.h"
#include "engine/oracle.h"
#include "local/tmp.h"
#include "engine/portfolio.h"
#include "model/presolved.h"

#include <math.h>

struct engine {
  context *ctx;
  engine_parameters given;
  client client; // The engine is a task, so that its caller can pause it and come back.
  presolved_model model;
  portfolio portfolio;
  bool is_presolved;
  wide least; // This is the cost that the weights alone allow.
  // This is the best model that the heuristics know, and their bound. These costs are whole.
  incumbent found;
};

static bool portfolio_has_solution(const engine *e) {
  return e->is_presolved && !e->portfolio.unsolved && !e->model.is_refuted && !e->portfolio.is_refuted;
}

static bool portfolio_has_best(const engine *e) {
  return portfolio_has_solution(e) && (!e->found.best || e->model.offset + e->portfolio.upper < e->found.upper);
}

engine_bounds pl_engine_bounds(const engine *e) {
  const outside_bounds *const outside = e->given.outside;
  const portfolio *const p = &e->portfolio;
  engine_bounds b = {e->model.offset + p->lower, e->model.offset + p->upper,
                     .is_refuted = e->model.is_refuted || p->is_refuted};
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

static void presolve(engine *e) {
  const engine_parameters *const given = &e->given;
  e->model.before = e->model.after = (model_size){0};
  if (given->instance)
    pl_presolve_instance(e->ctx, &e->model, given->instance, given->witness);
  else
    pl_presolve_blocks(e->ctx, &e->model,
                       given->bit_blasts || given->preferred || !pl_choice_propagates(given->choice),
                       given->preferred);
  for (size_t i = 0; i < e->model.blocks.size && !e->model.is_refuted; i++) {
    const block *const b = &e->model.blocks.at[i];
    for (size_t k = 0; k < b->reduced.components.size && pl_ok(e->ctx); k++) {
      pl_portfolio_add(&e->portfolio, &b->reduced.components.at[k], e->model.size);
      if (given->witness && pl_ok(e->ctx))
        pl_portfolio_seed(&e->portfolio, e->portfolio.components.size - 1, offer_start, &(start){NULL, b});
    }
  }
  e->is_presolved = pl_ok(e->ctx);
}

// Gives the best model to the components that are still open. That loads a solver for each, so it is
// done only once the portfolio has worked for a multiple of what it took the last time.
static void seed_portfolio(engine *e, wide *seeded, uint64_t *due) {
  const bool is_behind = !portfolio_has_solution(e) || e->found.upper < e->model.offset + e->portfolio.upper;
  const uint64_t began = pl_work_done(e->ctx);
  if (!e->found.best || !is_behind || e->found.upper >= *seeded || began < *due) return;
  *seeded = e->found.upper;
  model *const known = pl_share(e->found.best);
  for (size_t i = 0; i < e->portfolio.components.size && pl_ok(e->ctx); i++) {
    const known_bounds *const own = &e->portfolio.components.at[i].known;
    if (own->lower < own->upper) pl_portfolio_seed(&e->portfolio, i, offer_start, &(start){known});
  }
  pl_release(known);
  *due = pl_work_done(e->ctx) + 4 * (pl_work_done(e->ctx) - began);
}

static void run_portfolio(void *argument) {
  engine *const e = argument;
  context *const ctx = e->ctx;
  const task_usage began = pl_task_usage(ctx->task);
  presolve(e);
  const task_usage now = pl_task_usage(ctx->task);
  record(e, (subsolver_statistics){"presolve", now.seconds - began.seconds, now.work - began.work});

  report(e, true);
  wide seeded = (wide)1 << 100;
  for (uint64_t due = 0; !is_decided(e) && pl_tick(ctx, 1);) {
    seed_portfolio(e, &seeded, &due);
    if (is_decided(e) || !pl_ok(ctx)) break;
    subsolver_statistics turn = pl_portfolio_step(&e->portfolio);
    if (!turn.name) break;
    turn.solutions = turn.solutions && (portfolio_has_best(e) || !e->found.best);
    record(e, turn);
    report(e, turn.solutions);
    if (turn.solutions) pl_end_turn(ctx);
  }
  pl_portfolio_stop(&e->portfolio);
}

typedef struct {
  heuristic_worker worker;
  const heuristic *heuristic;
  uint64_t work, gained_at; // The second is its work when it last gained.
} heuristic_member;

static void run_heuristic(void *argument) {
  heuristic_member *const m = argument;
  m->heuristic->run(&m->worker);
}

static void adopt(incumbent *to, model *m, wide cost) {
  pl_share(m);
  pl_release(to->best);
  to->best = m;
  to->upper = cost;
}

static void gather(engine *e, bool from_portfolio) {
  const outside_bounds *const outside = e->given.outside;
  if (outside && outside->model && (!e->found.best || outside->cost < e->found.upper))
    adopt(&e->found, outside->model, outside->cost);
  if (!from_portfolio || !portfolio_has_best(e)) return;
  model *const m = pl_engine_model(e);
  if (m && pl_ok(e->ctx)) adopt(&e->found, m, e->model.offset + e->portfolio.upper);
  pl_release(m);
}

static void heuristic_turn(engine *e, client *c) {
  context *const ctx = e->ctx;
  heuristic_member *const m = c->argument;
  incumbent *const own = &m->worker.known;
  const wide constant = e->model.whole.constant;
  gather(e, true);
  if (e->found.best && (!own->best || e->found.upper - constant < own->upper))
    adopt(own, e->found.best, e->found.upper - constant);
  const engine_bounds before = pl_engine_bounds(e);
  own->lower = MAX(own->lower, before.lower - constant);
  const uint64_t records = own->records;
  const model *const had = own->best;
  const wide had_cost = own->upper;
  pl_run_client(ctx, c, pl_tuning(ctx)->schedule.turn);
  m->work += c->work;

  subsolver_statistics turn = {m->heuristic->name, c->seconds, c->work};
  if (own->best && (!had || own->upper < had_cost)) {
    pl_restore_definitions(&e->model, own->best);
    turn.solutions = pl_ok(ctx);
    if (pl_ok(ctx)) adopt(&e->found, own->best, own->upper + constant);
  }
  turn.bounds = own->lower + constant > before.lower;
  e->found.lower = MAX(e->found.lower, own->lower + constant);
  e->found.encoding_size = MAX(e->found.encoding_size, own->encoding_size);
  if (turn.solutions || (!own->best && (own->records > records || !own->records))) m->gained_at = m->work;
  record(e, turn);
  report(e, turn.solutions);
}

static void race_heuristics(engine *e) {
  context *const ctx = e->ctx;
  const tuning *const tuned = pl_tuning(ctx);
  heuristic_member members[HEURISTICS];
  client clients[1 + HEURISTICS] = {{run_portfolio, e, 1}};
  scheduler all = {clients, 1 + HEURISTICS, 1 + HEURISTICS};
  const bool applies = !e->given.is_nested && !pl_is_steered(&e->model.whole);
  for (size_t i = 0; i < HEURISTICS; i++) {
    heuristic_member *const m = &members[i];
    *m = (heuristic_member){{ctx, e->given.choice, {&e->model.whole, &m->worker.known, NULL, e->model.definitions.size, e->given.choice->seed}, {.lower = e->found.lower - e->model.whole.constant}}, pl_heuristics[i]};
    clients[1 + i] = (client){run_heuristic, m, 1, P("head", 1000000), .is_over = !applies};
  }
  uint64_t total = 0;
  gather(e, false);
  while (!clients->is_over && !is_decided(e) && pl_tick(ctx, 1)) {
    for (size_t i = 0; i < HEURISTICS; i++) {
      const heuristic_member *const m = &members[i];
      const double life = P("life", 3e6) + 50 * (double)e->found.encoding_size + P("lifeper", 0.8) * (double)m->gained_at;
      const double gain = exp(-(double)(m->work - m->gained_at) / life);
      const double most = e->found.best ? MIN(1 + (double)total / P("ramp", 2e7), P("most", 12)) : 3;
      clients[1 + i].share = tuned->share.idle + gain * most * (i ? P("lns", 0.5) : P("ls", 1));
      if (m->heuristic->needs_solution && (!e->found.best || !P("lns", 0.5))) clients[1 + i].share = 0;
    }
    clients->share = P("noport", 0) && total > 1e6 ? 0 : clients[1].is_over ? 1 : MIN(1, pow((double)(total + 1) / (P("wait", 400) * (double)e->found.encoding_size + 1), 3) + 0.001);
    client *const c = pl_next_client(&all);
    if (!c) break;
    const engine_bounds before = pl_engine_bounds(e);
    if (c == clients) {
      gather(e, false);
      pl_run_client(ctx, c, tuned->schedule.turn);
    } else {
      heuristic_turn(e, c);
    }
    total += c->work;
    const engine_bounds now = pl_engine_bounds(e);
    if (now.has_solution && (!before.has_solution || now.upper < before.upper)) pl_end_turn(ctx);
  }
  for (size_t i = 0; i < all.size; i++) pl_end_client(&clients[i]);
  for (size_t i = 0; i < HEURISTICS; i++) pl_release(members[i].worker.known.best);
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
  else if (!f)
    run_portfolio(e);
  else {
    pl_presolve_whole(ctx, &e->model, f);
    race_heuristics(e);
  }
}

engine *pl_engine_new(context *ctx, engine_parameters given) {
  engine *const e = NEW(ctx, engine, 1);
  if (!e) return NULL;
  const formulation *const f = given.formulas;
  *e = (engine){ctx, given, {run, e, 1}, .portfolio = {ctx, given.choice, given.is_nested}};
  e->least = f ? f->constant : given.instance->offset;
  for (size_t i = 0; f && i < f->soft.weights.size; i++) e->least += MIN(f->soft.weights.at[i], 0);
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
