// An engine of its own for a problem that a strategy has derived from its portfolio's.
#ifndef PLSAT_ENGINE_SUBSOLVERS_NESTED_H
#define PLSAT_ENGINE_SUBSOLVERS_NESTED_H

#include "engine/engine.h"
#include "model/unit_propagation.h"

typedef struct {
  uint64_t work;       // after which it gives up
  unsigned left_out;   // a bit for each strategy that is not to run
  subsolver_id prover; // STRATEGIES, unless the derived problem has every better solution
  // Null, or a solution of the derived problem to start from.
  const uint8_t *witness;
} errand;

// For a search that only looks for solutions, and so must be brief.
errand pl_heuristic_errand(const portfolio *c);

// Fills in the portfolio's variables from the nested engine's best solution.
typedef void solution_reader(void *owner, engine *e, uint8_t *values);

// Each offers the portfolio every better solution, and gives whether it is known that no other is
// left in the derived problem. They tick.

// The instance must give each solution the cost that it has in the portfolio.
bool pl_run_errand(portfolio *c, const instance *derived, errand how, solution_reader *read,
                   void *owner);
// For what is left of the portfolio's matrix under an assignment that has been propagated.
bool pl_solve_rest(portfolio *c, unit_propagator *fixed, errand how);

#endif
