// A lazy clause generation solver that looks only for solutions that beat the best one, and tries
// the best one's values first (solution-guided search: Demirović, Chu and Stuckey, 2018). Linear
// search, branch and cut, and LNS are built on it. It counts costs in steps of the objective.
#ifndef PLSAT_ENGINE_IMPROVER_H
#define PLSAT_ENGINE_IMPROVER_H

#include "engine/oracle.h"
#include "lcg/branching.h"
#include "lcg/loading.h"

typedef struct {
  oracle oracle;
  const program *program;
  view objective;    // This is the theory's view of it.
  uint64_t followed; // This is the cost of the best solution that it has taken in.
} improver;

// It must not move afterwards, and its oracle must be closed even if this fails. All of these tick.
bool pl_improver_open(improver *p, worker *w, bool propagates_rows);
// Takes in the best solution if it is new, and leaves the solver at level 0. Returns false once the
// component is decided.
bool pl_catch_up(improver *p);
// Makes the values of the best solution the first to be tried.
void pl_aim_at_best(improver *p);
// This also gives up when another worker finds a better solution. `assumed` may be LIT_TRUE.
answer pl_improve(improver *p, lit assumed, uint64_t conflicts);
// Searches within bounds on the theory's views and on literals. Call `pl_catch_up` just before.
answer pl_improve_within(improver *p, const bound_array *bounds, uint64_t conflicts);
void pl_prove_steps(const improver *p, wide least);

static inline uint64_t pl_steps(const improver *p, uint64_t cost) {
  return cost / p->program->unit + (cost % p->program->unit != 0);
}

#endif
