// The LP relaxation as a propagator, whose explanations come from exact certificates. It also
// chooses the decisions while its solution is fractional. So branch and cut runs inside CDCL.
#ifndef PLSAT_LP_PROPAGATOR_H
#define PLSAT_LP_PROPAGATOR_H

#include "backend/backend.h"
#include "lp/brancher.h"

typedef struct lp_propagator {
  advisor advisor;
  polytope polytope;
  certificate proof;
  brancher brancher; // the owner may change its rule
  // The last solution.
  bool is_solved, is_aimed_at; // whether it is optimal, and whether the targets are its values
  uint64_t backtracks;         // as the theory had counted them then
  size_t checked;              // the changes that it is known to satisfy

  double objective;

  uint64_t nodes;
  unsigned cut_rounds; // that are left for level 0
  bool too_large;
  wide root_bound; // on the objective
  // The owner may set this. It is told of each bound at level 0, and whether the LP solution then
  // satisfies every row. It may pause.
  void (*on_root_bound)(struct lp_propagator *self, bool is_feasible);
  // The same for a node whose LP is infeasible, with the certificate in `proof`. It must not pause.
  void (*on_infeasible)(struct lp_propagator *self);
} lp_propagator;

// Builds the LP of what the backend has loaded, for searches that assume the `given` literals.
// Returns false if there is none. Detach it in any case; until then it must not move. Ticks.
bool pl_lp_propagator_attach(lp_propagator *g, backend *b, const lit *given, size_t count);
void pl_lp_propagator_detach(lp_propagator *g);

#endif
