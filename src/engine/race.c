#include "engine/race.h"

#include "engine/subsolver.h"

#include <math.h>

static void run_heuristic(void *argument) {
  racer *const own = argument;
  own->heuristic->run(&own->worker);
}

void pl_race_open(race *r, context *ctx, const presolved_model *m, client portfolio,
                  const solver_choice *choice, const partial_model *hint) {
  const tuning *const tuned = pl_tuning(ctx);
  *r = (race){ctx, m, .clients = {portfolio}};
  for (size_t i = 0; i < HEURISTICS; i++) {
    racer *const own = &r->racers[i];
    own->heuristic = pl_heuristics[i];
    own->worker.ctx = ctx;
    own->worker.problem = (heuristic_problem){&m->whole, &own->worker.known, hint,
                                              m->definitions.size, choice ? choice->seed : 0};
    own->worker.known.lower = own->worker.known.own_lower = -LARGEST_COST;
    // GCC 12 at -O3 loses some of these stores if they are one compound literal.
    client *const c = &r->clients[1 + i];
    c->body = run_heuristic;
    c->argument = own;
    c->pass = (double)tuned->race.head_start;
    c->is_over = !choice || tuned->schedule.left_out >> (SUBSOLVERS + i) & 1U;
  }
}

void pl_race_close(race *r) {
  for (size_t i = 0; i <= HEURISTICS; i++) pl_end_client(&r->clients[i]);
  for (size_t i = 0; i < HEURISTICS; i++) pl_release(r->racers[i].worker.known.best);
}

static double encoding_size(const race *r) {
  uint64_t size = 0;
  for (size_t i = 0; i < HEURISTICS; i++) size = MAX(size, r->racers[i].worker.known.encoding_size);
  return (double)size;
}

// Returns a score that is 1 just after the heuristic has improved, and decays exponentially with
// its later work.
static double gain_of(const race *r, const racer *own) {
  const tuning *const tuned = pl_tuning(r->ctx);
  const double life =
      (double)tuned->race.gain_life + tuned->race.gain_life_per_literal * encoding_size(r) +
      own->heuristic->patience * (own->worker.known.best ? (double)own->gained_at : 0);
  return exp(-(double)(own->work - own->gained_at) / life);
}

// Returns the score that a heuristic has however long ago it last improved. Until there is a
// solution, the portfolio keeps enough of the work to show that there is none.
static double least_gain(const race *r, const racer *own, bool has_solution) {
  const tuning *const tuned = pl_tuning(r->ctx);
  const double size = (double)own->worker.known.visits / tuned->race.provable_visits;
  if (has_solution) return MIN(size * size, tuned->race.most_routing_gain);
  return MAX(MIN(size * size, 1), pl_has_cost(&r->model->whole) ? tuned->race.least_first_gain : 0);
}

// If there is no room for both, the portfolio pauses while the heuristic is smaller and still
// gains. Otherwise the heuristic ends.
static void make_room(race *r, size_t i, double gain) {
  client *const own = &r->clients[1 + i], *const portfolio = r->clients;
  if (own->is_over || pl_has_room_for(r->ctx, own, portfolio->bytes, 0)) return;
  if (own->task && gain > pl_tuning(r->ctx)->share.idle && own->bytes < portfolio->bytes &&
      own->bytes <= pl_room(r->ctx))
    portfolio->share = 0;
  else
    pl_end_client(own);
}

// Beyond its head start, the portfolio may use the fraction `readiness` cubed of all the work.
static bool must_wait(const race *r) {
  const tuning *const tuned = pl_tuning(r->ctx);
  const double readiness = (double)r->work / (tuned->race.wait_per_literal * encoding_size(r) + 1);
  uint64_t own = r->work;
  for (size_t i = 0; i < HEURISTICS; i++) own -= r->racers[i].work;
  return (double)own >
         (double)tuned->race.head_start + (double)r->work * readiness * readiness * readiness;
}

// An encoding's memory is hard to predict. So once there is a solution, the portfolio also waits
// while it holds more than an allowance, which grows with the square of the work.
static bool holds_too_much(const race *r) {
  const tuning *const tuned = pl_tuning(r->ctx);
  const formulation *const f = &r->model->whole;
  const double age = (double)r->work / tuned->race.doubling_work;
  const double first = tuned->race.free_bytes + tuned->race.bytes_per_formula *
                                                    (double)(f->hard.size + f->soft.formulas.size);
  return (double)r->clients->bytes > first * (1 + age * age);
}

// Returns the part of the gap above the heuristics' own bound that the portfolio's bound leaves
// open.
static double open_part(const race *r, wide lower, wide upper) {
  wide own = -LARGEST_COST;
  for (size_t i = 0; i < HEURISTICS; i++) own = MAX(own, r->racers[i].worker.known.own_lower);
  if (own == -LARGEST_COST) return 1;
  own += r->model->whole.constant;
  return lower > own && upper > lower ? (double)(upper - lower) / (double)(upper - own) : 1;
}

client *pl_next_racer(race *r, bool has_solution, wide lower, wide upper) {
  const tuning *const tuned = pl_tuning(r->ctx);
  if (r->clients->is_over) return NULL;
  r->clients->share = !must_wait(r) && !(has_solution && holds_too_much(r));
  const double prospect =
      MIN(MAX(open_part(r, lower, upper) / tuned->race.wide_gap, tuned->race.least_prospect), 1);
  bool has_rival = false;
  for (size_t i = 0; i < HEURISTICS; i++) {
    const racer *const own = &r->racers[i];
    client *const c = &r->clients[1 + i];
    const double gain = MAX(gain_of(r, own), least_gain(r, own, has_solution));
    const double most =
        has_solution ? prospect * MIN(tuned->race.least_share +
                                          (double)own->gained_at / tuned->race.work_per_share,
                                      tuned->race.most_share)
                     : tuned->race.first_share;
    const bool waits = own->heuristic->needs_solution && !has_solution;
    c->share = waits ? 0 : own->heuristic->share * (tuned->race.idle_share + gain * most);
    if (!waits) make_room(r, i, gain);
    has_rival |= !c->is_over && c->share > 0;
  }
  if (!has_rival) r->clients->share = 1;
  return pl_next_client(&(scheduler){r->clients, 1 + HEURISTICS, 1 + HEURISTICS});
}

subsolver_statistics pl_run_racer(race *r, client *c, incumbent *known) {
  racer *const own = c->argument;
  incumbent *const copy = &own->worker.known;
  const wide constant = r->model->whole.constant;
  if (known->best) pl_improve_incumbent(copy, known->best, known->upper - constant);
  copy->lower = MAX(copy->lower, known->lower - constant);
  const incumbent before = *copy;
  pl_run_client(r->ctx, c, pl_tuning(r->ctx)->schedule.turn);
  own->work += c->work;
  // A limit on conflicts must also end a search in which the portfolio waits. Before the first
  // solution the wait is bounded, and the portfolio may then need no conflict at all.
  if (known->best && r->clients->share == 0) pl_count_conflict(r->ctx);

  subsolver_statistics turn = {own->heuristic->name, c->seconds, c->work,
                               .bounds = copy->lower > before.lower};
  if (copy->best && (!before.best || copy->upper < before.upper)) {
    pl_restore_definitions(r->model, copy->best);
    turn.solutions =
        pl_ok(r->ctx) && pl_improve_incumbent(known, copy->best, copy->upper + constant);
  }
  known->lower = MAX(known->lower, copy->lower + constant);
  const bool is_nearer = !copy->best && copy->records > before.records;
  if (turn.solutions || is_nearer || !copy->has_started) own->gained_at = own->work;
  return turn;
}
