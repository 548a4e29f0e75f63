// Settles most candidates for a backbone with no solver. From one model it flips a candidate, and
// mends what that breaks; in a loose problem, such as a product line, that touches a few variables
// where a solver's call would assign them all.
#ifndef PLSAT_SEARCH_FLIPS_H
#define PLSAT_SEARCH_FLIPS_H

#include "count/ledger.h"

typedef struct flipper flipper;

typedef enum { VERDICT_OPEN, VERDICT_FORCED, VERDICT_FREE } verdict;

// Makes `*kept` one for the formulas, unless it is that already. They must have the model, which
// also satisfies `assumed` and the candidates. Sets what verdicts it can. After an error it can
// only be freed. Ticks.
void pl_flip_candidates(flipper **kept, const ref_array *formulas, const ref_array *assumed,
                        model *m, const ref_array *candidates, uint8_t *verdicts);
// Takes null.
void pl_flipper_free(flipper *f);

#endif
