// What the strategies for a program share: a solver that looks only for a model that is better than
// the best, and tries the best one's values first. Costs are counted in steps of the objective.
#ifndef PLSAT_ENGINE_SUBSOLVERS_PURSUIT_H
#define PLSAT_ENGINE_SUBSOLVERS_PURSUIT_H

#include "engine/oracle.h"
#include "lcg/domains.h"

typedef struct {
  oracle oracle;
  subsolver_id owner;
  view objective;    // the theory's
  uint64_t followed; // the best cost that it knows of
  size_t facts;      // of the portfolio's, those that it has taken in
  uint64_t news;     // the portfolio's, by then
} pursuit;

// It must not move afterwards. Close its oracle even if this fails. All of these tick.
bool pl_pursuit_open(pursuit *p, portfolio *c, subsolver_id owner);
// Takes in the best model and the facts, if they are new, and leaves the solver at level 0. False
// once the portfolio is decided.
bool pl_catch_up(pursuit *p);

// Makes the best model the first to be tried.
void pl_aim_at_best(pursuit *p);
// Also gives up when another strategy has news. `assumed` may be LIT_TRUE.
answer pl_pursue(pursuit *p, lit assumed, uint64_t conflicts);
// The same under bounds on the theory's views and on literals, but it does not give up for that.
// Call it right after `pl_catch_up`.
answer pl_pursue_within(pursuit *p, const bound_array *bounds, uint64_t conflicts);
void pl_prove_steps(const pursuit *p, wide least);

static inline uint64_t pl_steps(const portfolio *c, uint64_t cost) {
  const uint64_t unit = c->problem->program->unit;
  return cost / unit + (cost % unit != 0);
}

#endif
