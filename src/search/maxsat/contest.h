// Several strategies taking turns at one instance. They share only the best solution and the lower
// bound. Turns are measured in work, not time, so the outcome is the same on every run.
#ifndef PLSAT_SEARCH_MAXSAT_CONTEST_H
#define PLSAT_SEARCH_MAXSAT_CONTEST_H

#include "backend/backend.h"
#include "search/maxsat/matrix.h"

#define NO_COST UINT64_MAX

typedef enum {
  STRATEGY_CORES,
  STRATEGY_WALK,
  STRATEGY_CLIQUE,
  STRATEGY_DOLLS,
  STRATEGY_BRANCH,
  STRATEGY_IMPROVE,
  STRATEGY_LOOKAHEAD,
  STRATEGIES
} strategy;

typedef struct contest {
  context *ctx;
  const instance *problem;
  const solver_choice *choice;
  matrix matrix; // every strategy but the first may count on it
  uint8_t *best;
  uint64_t upper;              // the cost of `best`, or NO_COST
  uint64_t lower;              // NO_COST if there is no solution
  uint64_t proved[STRATEGIES]; // the lower bound that each has reached alone
  double share[STRATEGIES];    // of the work, about 1; each strategy sets its own
  void (*changed)(void *owner, uint64_t lower_gain, uint64_t old_upper, uint64_t upper);
  void *owner;
  // The schedule.
  unsigned enabled; // a bit for each strategy that has not ended
  task *tasks[STRATEGIES];
  double spent[STRATEGIES];
  bool begun;
} contest;

// Set `ctx`, `problem`, `choice`, `changed`, `owner` and `enabled`, and zero the rest.
void pl_contest_init(contest *c);
// Gives out about `work`. Once the contest is decided, frees all but `best`. False when it is over.
bool pl_contest_advance(contest *c, uint64_t work);
// Stops the strategies, and keeps what they have found.
void pl_contest_end(contest *c);
void pl_contest_free(contest *c);

// For strategies.

static inline bool pl_undecided(const contest *c) { return c->lower < c->upper && pl_ok(c->ctx); }
// Keeps `values` if it is a solution and the best so far. Returns its cost if so, else NO_COST.
uint64_t pl_offer(contest *c, const uint8_t *values);
// No solution that beats the best costs less than `bound`. With NO_COST, none beats it.
void pl_prove(contest *c, strategy by, uint64_t bound);

// Each returns when the contest is decided, or when it has nothing more to give.
void pl_find_cores(void *c);
void pl_walk(void *c);
void pl_find_clique(void *c);
void pl_nest_dolls(void *c);
void pl_branch_and_cut(void *c);
void pl_improve(void *c);
void pl_look_ahead(void *c);

#endif
