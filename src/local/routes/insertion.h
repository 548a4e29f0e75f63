// The cheapest insertion of a visit into the routes of a fleet.
#ifndef PLSAT_LOCAL_ROUTES_INSERTION_H
#define PLSAT_LOCAL_ROUTES_INSERTION_H

#include "local/routes/fleet.h"

typedef struct {
  // The graph says what the user's cost and rules make of a position. Otherwise only the distance,
  // the loads and the windows count, and the graph need not be settled.
  bool asks_graph;
  // A position is ranked by the cost of the visit's own begin too, and not only by the rules on it.
  bool weighs_begin;
  uint32_t goal;     // This is the constraint whose input is the cost.
  double bonus;      // An optional visit is inserted if that raises the energy by less than this.
  uint32_t banned;   // This vehicle, from 1, is used only if there is no other.
  bool is_following; // The visit is being inserted with a partner, and brings no others along.
} insertion_rule;

// All of these tick.

// Measures the fleet's `slope`. The graph must be settled, and is left so.
void pl_measure_slope(fleet *f, uint32_t goal);
// Inserts a visit that is wanted, or that is a choice and pays. It does nothing to any other, or to
// one that is on a route. Returns false if the derived values do not converge.
bool pl_insert_visit(fleet *f, uint32_t visit, const insertion_rule *rule);
// Brings the plan into line with the inputs that have changed. It returns the same.
bool pl_follow_inputs(fleet *f, const insertion_rule *rule);
#endif
