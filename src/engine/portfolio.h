// What the strategies that take turns at one instance share: the best solution and the lower bound.
#ifndef PLSAT_ENGINE_PORTFOLIO_H
#define PLSAT_ENGINE_PORTFOLIO_H

#include "backend/backend.h"
#include "model/matrix.h"
#include "model/program.h"

#define NO_COST UINT64_MAX

typedef enum {
  STRATEGY_CORES,
  STRATEGY_LOCAL_SEARCH,
  STRATEGY_CLIQUE,
  STRATEGY_DOLLS,
  STRATEGY_BRANCH,
  STRATEGY_IMPROVE,
  STRATEGY_VICINITIES,
  STRATEGY_QUANTITIES,
  // Those below need a program. Of those above, only the first can work with one.
  STRATEGY_DESCEND,
  STRATEGY_RELAX,
  STRATEGY_NEIGHBOURHOODS,
  STRATEGY_CIRCUITS, // the descent enables it if bounds crawl
  STRATEGIES
} subsolver_id;

enum {
  BOOLEAN_STRATEGIES = (1U << STRATEGY_DESCEND) - 1,
  INTEGER_STRATEGIES = ((1U << STRATEGY_CIRCUITS) - 1 - BOOLEAN_STRATEGIES) | 1U << STRATEGY_CORES,
};

typedef struct portfolio {
  context *ctx;
  const instance *problem;
  const solver_choice *choice;
  matrix matrix; // without a program, every strategy but the first may count on it
  uint8_t *best;
  uint64_t *numbers; // with `best`: the values of the program's variables
  // By variable, once the relaxation of Booleans is solved: its value there, which a reduced cost
  // takes below 0 or above 1.
  double *leanings;
  uint64_t upper;              // the cost of `best`, or NO_COST
  uint64_t lower;              // NO_COST if there is no solution
  bound_array facts;           // on the program's views; they hold in every model that beats `best`
  uint64_t news;               // how often there has been a new best model or a new fact
  uint64_t proved[STRATEGIES]; // the lower bound that each has reached alone
  double share[STRATEGIES];    // of the work; each strategy sets its own, from the tuning table
  void (*changed)(void *owner, uint64_t lower_gain, uint64_t old_upper, uint64_t upper);
  void *owner;
  unsigned left_out; // a bit for each strategy that its engine is not to run, nor any nested one
  unsigned enabled;  // a bit for each strategy that has not ended
} portfolio;

static inline bool pl_is_enabled(const portfolio *c, subsolver_id s) {
  return c->enabled >> s & 1U;
}
static inline bool pl_undecided(const portfolio *c) { return c->lower < c->upper && pl_ok(c->ctx); }
// The part of the gap above a rival's bound that the strategy's own bound closes. Without a
// solution it is 1 if there is any.
static inline double pl_lead(const portfolio *c, subsolver_id s, uint64_t rival) {
  if (c->proved[s] <= rival) return 0;
  return c->upper == NO_COST
             ? 1
             : (double)(c->proved[s] - rival) / MAX((double)c->upper - (double)rival, 1);
}

// Keeps `values` if it is a solution and the best so far. Returns its cost if so, else NO_COST.
// All three may pause.
uint64_t pl_offer(portfolio *c, const uint8_t *values);
// The same for a model of the solver, with or without a program.
void pl_offer_model(portfolio *c, backend *b);
// Passes a turn. False if there is no use in waiting, since no strategy is left to bring news.
bool pl_await_others(portfolio *c);
// No solution that beats the best costs less than `bound`. With NO_COST, none beats it.
void pl_prove(portfolio *c, subsolver_id by, uint64_t bound);

#endif
