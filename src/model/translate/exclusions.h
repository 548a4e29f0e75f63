// Formulas of which a rule lets at most one hold. A disjunction of such formulas is their sum. So
// "days on which one of the shifts is worked" counts the shifts, and the linear relaxation sees
// that it is the same total as that of the shifts' own counts.
#ifndef PLSAT_MODEL_TRANSLATE_EXCLUSIONS_H
#define PLSAT_MODEL_TRANSLATE_EXCLUSIONS_H

#include "model/translate/translation.h"

// For a NODE_AT_LEAST, perhaps negated, that always holds.
void pl_note_exclusion(translator *t, ref f);
// Replaces each such disjunction among the terms.
void pl_split_exclusive(const translator *t, linear *l);

#endif
