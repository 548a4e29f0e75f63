// The encoder's partner: it turns numbers and their comparisons into a program, and leaves to
// clauses what they do better.
#ifndef PLSAT_MODEL_TRANSLATE_TRANSLATOR_H
#define PLSAT_MODEL_TRANSLATE_TRANSLATOR_H

#include "model/translate/terms.h"

// Becomes the encoder's partner. With `relaxed`, the program gets all that its linear relaxation
// needs. Null after an error.
translator *pl_translator_new(encoder *e, bool relaxed);
// Takes null.
void pl_translator_free(translator *t);

// These tick.

// Surveys a formula that is about to be asserted for good, and learns from its conjuncts.
void pl_presolve(translator *t, ref f);
// After formulas have been asserted.
void pl_presolve_constraints(translator *t, const strategy *search);
// For a relaxed program. The first goes before any formula is asserted, and the second after the
// last.
void pl_translate_objective(translator *t, ref atom);
void pl_translator_finish(translator *t, const strategy *search);

#endif
