// Finds the machines in a model that spells out "a ends before b starts, or b before a" for each
// pair of tasks. They are the cliques of the graph of those disjunctions.
#ifndef PLSAT_MODEL_TRANSLATE_MACHINES_H
#define PLSAT_MODEL_TRANSLATE_MACHINES_H

#include "model/translate/translation.h"

// Takes note of a formula that holds for good, if it is such a disjunction.
void pl_note_disjunction(translator *t, ref f);
// Adds a rule for each machine among those that have been noted, and forgets them. Ticks.
void pl_find_machines(translator *t);

#endif
