// Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), with the cost and the violations in
// one energy. A constraint's weight rises while it is violated, and all of them fall while none is,
// so the walk keeps near the edge of the feasible region, where the good solutions are.
//
// To make all weights fall at once, the weight of the cost rises, and the temperature with it.
//
// The temperature falls geometrically during a run. Its two ends are corrected after each run, by
// how many moves uphill were accepted there.
#include "base/tuning.h"
#include "local/strategy.h"

#include <math.h>

// A constraint's weight stays within these multiples of its usual one, so that it returns to normal
// quickly.
#define LEAST_WEIGHT 1e-3
#define MOST_WEIGHT 1e4
// The weights are scaled back once that of the cost has changed by this factor.
#define MOST_DRIFT 4.0
// The runs take turns to start with ceilings of 1, this, and its square. Each suits some fleets.
#define CEILING_STEP 8.0
// The moves in this part of a run, at each end, measure how hot it is there.
#define MEASURED_PART 0.15

enum {
  LONGEST_EPOCH = 20000,   // However long the run, the weights are updated every 0.2 ms.
  SAMPLES = 200,           // This many moves uphill show their percentiles well enough.
  FEWEST_SAMPLES = 20,     // Where moves are slow, this many give a rough idea.
  SAMPLING_WORK = 1000000, // After this much work, which is 10 ms, FEWEST_SAMPLES are enough.
  TRIES_PER_SAMPLE = 20,   // There may be no move uphill at all.
};

typedef struct {
  double tried, climbed; // The first leaves out the moves that change nothing.
} acceptance;

static invariant *goal_of(local_search *s) { return &s->model.graph.at.at[s->model.goals.at[0]]; }

// The first temperatures and weights come from the sizes of the moves uphill, with only the cost
// weighed.
static void calibrate(local_search *s) {
  const tuning *const tuned = pl_tuning(s->ctx);
  double *const weights = s->annealing.weights;
  weights[s->model.goals.at[0]] = 1;
  pl_load_weights(s, weights);
  keyed rises[SAMPLES];
  size_t count = 0;
  const uint64_t began = pl_work_done(s->ctx);
  for (unsigned tries = 0; tries < SAMPLES * TRIES_PER_SAMPLE && count < SAMPLES && pl_ok(s->ctx);
       tries++) {
    if (pl_work_done(s->ctx) - began >
        SAMPLING_WORK * (count < FEWEST_SAMPLES ? FEWEST_SAMPLES : 1))
      break;
    const double change = pl_step(&s->walk, &s->annealing.improving, INFINITY, true).change;
    if (change > 0) rises[count++] = (keyed){pl_real_key(change)};
  }
  if (!count) rises[count++] = (keyed){pl_real_key(1)};
  pl_sort(s->ctx, rises, count);

  s->annealing.usual_rise = pl_real_value(rises[count / 2].key);
  s->annealing.hot = tuned->annealing.hot_part * pl_real_value(rises[count / 4].key);
  s->annealing.cold =
      MIN(tuned->annealing.cold_part * pl_real_value(rises[count / 20].key), s->annealing.hot / 2);
  for (const uint32_t *c = s->constraints.at; c < s->constraints.at + s->constraints.size; c++)
    if (s->model.graph.at.at[*c].is_hard)
      weights[*c] = tuned->annealing.first_weight * s->annealing.usual_rise * s->units[*c];
}

static void run_epoch(local_search *s, double temperature, double work, acceptance *counts) {
  mover *const m = &s->walk.mover;
  const uint64_t began = pl_work_done(s->ctx);
  const double scaled = goal_of(s)->weight * temperature;
  do {
    const uint32_t broken = m->graph->now.broken;
    const bool repairs =
        broken && pl_random_fraction(&m->random) < pl_tuning(s->ctx)->annealing.repairs;
    const step_result r =
        pl_step(&s->walk, repairs ? &s->annealing.repairing : &s->annealing.improving,
                -scaled * log(1 - pl_random_fraction(&m->random)), false);
    counts->tried += !repairs && r.is_made && (!r.is_accepted || r.change != 0);
    counts->climbed += !repairs && r.change > 0 && m->graph->now.broken == broken;
  } while ((double)(pl_work_done(s->ctx) - began) < work && pl_ok(s->ctx));
}

// The load and the time of a whole fleet are one constraint each. Until there is a solution their
// weights would only rise, and freeze the walk before its routes are short. So they have a ceiling,
// which differs from run to run and lifts only towards the end.
static void restrain_fleets(local_search *s, double progress) {
  const double ceiling =
      s->annealing.ceiling * pow(MOST_WEIGHT / s->annealing.ceiling, pow(progress, 3));
  for (size_t i = 0; i < s->model.fleets.size; i++) {
    for (route_measure m = MEASURE_EXCESS; m < MEASURES; m++) {
      const uint32_t limit = s->model.fleets.at[i]->limits[m];
      double *const weight = &s->model.graph.at.at[limit].weight;
      *weight =
          MIN(*weight, ceiling * goal_of(s)->weight * s->annealing.usual_rise * s->units[limit]);
    }
  }
}

// `part` is the part of the run that has passed since the last call.
static void adapt_weights(local_search *s, double progress, double part) {
  const tuning *const tuned = pl_tuning(s->ctx);
  invariant_graph *const g = &s->model.graph;
  invariant *const goal = goal_of(s);
  const double rate =
      MIN(tuned->annealing.weight_range * part, 0.2); // A larger step would overshoot.
  if (g->now.broken)
    goal->weight /= 1 + rate * tuned->annealing.weight_rise;
  else
    goal->weight *= 1 + rate * tuned->annealing.weight_decay;
  for (size_t i = 0; i < s->walk.violated.size; i++) {
    invariant *const n = &g->at.at[s->walk.violated.at[i]];
    const double usual = goal->weight * s->annealing.usual_rise * s->units[s->walk.violated.at[i]];
    if (n->is_hard)
      n->weight = MIN(MAX(n->weight, LEAST_WEIGHT * usual) * (1 + rate), MOST_WEIGHT * usual);
  }
  if (pl_best_cost(s) == NO_LOCAL_COST) restrain_fleets(s, progress);
  pl_reweigh(&s->walk);
  if (goal->weight < MOST_DRIFT && goal->weight > 1 / MOST_DRIFT) return;
  pl_store_weights(s, s->annealing.weights, 1 / goal->weight);
  for (const uint32_t *c = s->constraints.at; c < s->constraints.at + s->constraints.size; c++)
    if (g->at.at[*c].is_hard)
      s->annealing.weights[*c] =
          MIN(s->annealing.weights[*c], MOST_WEIGHT * s->annealing.usual_rise * s->units[*c]);
  pl_load_weights(s, s->annealing.weights);
}

// Returns the factor for a temperature. The rate of acceptance grows faster than the temperature
// does, and a short run counts few moves, so the factor is damped and bounded.
static double correction(acceptance counts, double wanted, double damping, double most) {
  const double factor = pow((wanted * counts.tried + 2) / (counts.climbed + 2), damping);
  return MIN(MAX(factor, 0.5), most);
}

void pl_anneal(local_search *s, double work) {
  const tuning *const tuned = pl_tuning(s->ctx);
  pl_set_goals(s, s->model.unreachable_cost, LARGEST_LOCAL_VALUE);
  if (s->annealing.hot == 0) calibrate(s);
  pl_load_weights(s, s->annealing.weights);

  s->annealing.ceiling =
      s->annealing.ceiling > 1 ? s->annealing.ceiling / CEILING_STEP : CEILING_STEP * CEILING_STEP;
  const uint64_t began = pl_work_done(s->ctx);
  acceptance counts[3] = {{0}}; // at the start, in the middle and at the end
  for (double progress = 0; progress < 1 && pl_goes_on(s);) {
    const double temperature =
        s->annealing.hot * pow(s->annealing.cold / s->annealing.hot, progress);
    run_epoch(s, temperature, MIN(work / tuned->annealing.epochs, LONGEST_EPOCH),
              &counts[(progress > MEASURED_PART) + (progress > 1 - MEASURED_PART)]);
    if (!pl_ok(s->ctx)) return;
    const double reached = (double)(pl_work_done(s->ctx) - began) / work;
    adapt_weights(s, MIN(reached, 1), reached - progress);
    progress = reached;
    if (!pl_period_has_ended(s)) continue;
    pl_bandit_update(&s->annealing.improving);
    pl_bandit_update(&s->annealing.repairing);
  }
  pl_store_weights(s, s->annealing.weights, 1 / goal_of(s)->weight);

  const double heat = s->model.fleets.size ? tuned->annealing.heat_of_routes : 1;
  // Where no move leads uphill the temperature would grow for ever, so it stays within the weights'
  // range.
  s->annealing.hot =
      MIN(s->annealing.hot * correction(counts[0], heat * tuned->annealing.hot_rate, 0.5, 3),
          MOST_WEIGHT * s->annealing.usual_rise);
  s->annealing.cold =
      MIN(s->annealing.cold * correction(counts[2], heat * tuned->annealing.cold_rate, 0.3, 2),
          s->annealing.hot / 2);
}
