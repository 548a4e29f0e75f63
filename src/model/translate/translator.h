// The translator is the encoder's partner. It turns numbers, comparisons and global constraints
// into an integer program, and leaves to the encoder whatever clauses handle better.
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
// Detects disjunctives, translates the strategy and solves equations. Call it after asserting.
void pl_presolve_constraints(translator *t, const strategy *search);
// These two are for a relaxed program. Call the first before asserting any formula, and the second
// after asserting the last.
void pl_translate_objective(translator *t, ref atom);
void pl_translator_finish(translator *t, const strategy *search);

#endif
