// Wishes can make a search far harder than it is without them. So it takes ever longer turns: with
// the wishes in order; with only their values; and on its own, from the values that the others have
// left.
#ifndef PLSAT_QUERY_TURNS_H
#define PLSAT_QUERY_TURNS_H

#include "query/preferences.h"

// Solves under `assumed`, with a first turn of so many conflicts. Unless it is to `insist`, it
// gives up before the solver's first turn on its own. Sets `*found` for a model. Ticks.
answer pl_wish_in_turns(session *s, wishing *how, const ref_array *assumed, uint64_t conflicts,
                        bool insist, model **found);

#endif
