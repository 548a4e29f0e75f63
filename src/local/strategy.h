// The strategies of local search, and the state that they share. Each keeps its own weights from
// run to run.
#ifndef PLSAT_LOCAL_STRATEGY_H
#define PLSAT_LOCAL_STRATEGY_H

#include "local/incumbent.h"
#include "local/walk.h"

// The weights and the units are by invariant, and are set only for the constraints.
typedef struct {
  context *ctx;
  heuristic_problem problem;
  local_model model;
  walk walk;
  index_array constraints; // This has the goals too.
  double *units; // With this weight, a usual move changes a constraint's energy by about 1.
  uint64_t published_at, updated_at; // These are amounts of work.

  struct {
    bandit improving, repairing;
    double *weights;
    // These are the temperatures at the two ends of a run. They are 0 before the first.
    double hot, cold;
    double usual_rise; // This is the median change of the cost in a move uphill.
    double
        ceiling; // At the start of this run, a fleet's limits weigh at most this many such moves.
  } annealing;
  struct {
    bandit bandit;
    double *weights;
    uint32_t fewest_broken;
  } weighting;
  double *focused_weights;
} local_search;

// Each makes one run of about that much work, from the present state. They tick.
void pl_anneal(local_search *s, double work);
// It ends early at the first solution of the search.
void pl_run_weighting(local_search *s, double work);

// This is weighting that also tries to keep the cost at most that of the present state.
void pl_repair_state(local_search *s, double work);
// It needs a solution to be known, and every decision to be a value.
void pl_run_focused(local_search *s, double work);

// The rest is for the strategies.

static inline int64_t pl_best_cost(const local_search *s) {
  const incumbent *const known = s->problem.known;
  return (int64_t)MIN(s->walk.best_cost, known->best ? known->upper : NO_LOCAL_COST);
}
static inline bool pl_goes_on(const local_search *s) {
  return pl_ok(s->ctx) && pl_best_cost(s) > s->problem.known->lower;
}

// Gives the first goal one limit, and the others another.
void pl_set_goals(local_search *s, int64_t first, int64_t others);
void pl_load_weights(local_search *s, const double *weights);
// Copies the graph's weights out, each times `scale`.
void pl_store_weights(local_search *s, double *weights, double scale);
// Adds `increase` units to the weight of each violated constraint. The increase then grows, which
// makes the older ones count for less. Now and then all are scaled back, by way of `weights`.
void pl_raise_weights(local_search *s, double *weights, double *increase);
// Hands in the walk's best solution if it is new. Unless `at_once`, that may wait for a later call.
void pl_publish(local_search *s, bool at_once);
// Returns true once in each period of the bandits, and then also publishes.
bool pl_period_has_ended(local_search *s);

#endif
