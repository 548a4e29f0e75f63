// The linear relaxation as a theory's advisor. It is a propagator, whose reasons come from exact
// certificates, and it chooses the decisions for as long as its solution has a fraction. So branch
// and cut runs inside the clause-learning search.
#ifndef PLSAT_LP_PROPAGATOR_H
#define PLSAT_LP_PROPAGATOR_H

#include "backend/backend.h"
#include "lp/brancher.h"

typedef struct guide {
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
  wide root_bound;                     // on the objective
  double *root_values;                 // by column: the last solution at level 0
                                       // For the owner to set.
  void (*bounded)(struct guide *self); // if set, is told of each bound at level 0, and may pause

} guide;

// Relaxes what the backend has loaded, and advises its search from now on. That search must assume
// the `given` literals. False if there is no relaxation. Detach it in any case; until then it must
// not move. Ticks.
bool pl_guide_attach(guide *g, backend *b, const lit *given, size_t count);
void pl_guide_detach(guide *g);

// Solves to the end, in turns with and without a guide. Also gives up once the theory has crawled
// `slow_rounds` times in all.
answer pl_solve_in_turns(backend *b, const lit *assumed, size_t count, uint64_t slow_rounds);

#endif
