// Ruin and recreate on the routes of a fleet.
#ifndef PLSAT_LOCAL_MOVES_RUIN_H
#define PLSAT_LOCAL_MOVES_RUIN_H

#include "local/moves/mover.h"

// These tick, and return what a move does.

// Removes strings of visits near this one, and inserts them again. `weighs_begin` is as in an
// `insertion_rule`.
bool pl_ruin_strings(mover *m, fleet *f, uint32_t visit, bool weighs_begin);
// Moves all the visits of a vehicle to the others.
bool pl_ruin_route(mover *m, fleet *f, uint32_t vehicle);
// While a constraint is violated, this lets a few visits wait, where that lowers the energy.
bool pl_repair_by_waiting(mover *m, fleet *f);

#endif
