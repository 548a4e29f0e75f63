// Finds the machines in a model that spells out "a ends before b starts, or b before a" for each
// pair of tasks. They are the cliques of the graph of those disjunctions.
#ifndef PLSAT_MODEL_TRANSLATE_DISJUNCTIONS_H
#define PLSAT_MODEL_TRANSLATE_DISJUNCTIONS_H

#include "model/translate/translation.h"

// Takes note of a formula that holds for good, if it is such a disjunction.
void pl_note_disjunction(translator *t, ref f);
// Adds a rule for each machine among those that have been noted, and forgets them. Ticks.
void pl_find_machines(translator *t);
// The `no_overlap` constraint implements this. Each start is a NODE_INTEGER. Ticks.
void pl_post_implied_disjunctive(translator *t, const ref *starts, const int64_t *durations,
                                 size_t count);

#endif
