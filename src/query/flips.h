// Settles most candidates for a backbone with no solver. From one model, the *base*, it flips a
// candidate and mends what that breaks. In a loose problem, such as a product line, that is a
// *patch* of a few variables, where a solver's call would assign them all. When the assumptions
// change, the base moves by a patch too, and the patches that lie elsewhere still serve.
#ifndef PLSAT_QUERY_FLIPS_H
#define PLSAT_QUERY_FLIPS_H

#include "count/pb_formula.h"

typedef struct flipper flipper;

typedef enum { VERDICT_OPEN, VERDICT_FORCED, VERDICT_FREE } verdict;

// Takes null.
void pl_flipper_free(flipper *f);
const ledger *pl_flipper_ledger(const flipper *f);

// The rest tick. After an error it can only be freed.

// The formulas must have a model. The assumptions and candidates below must be among those named.
flipper *pl_flipper_new(context *ctx, ledger_subject given);
// Both give whether they have found a base, which must then satisfy what is assumed: by moving the
// last, or from a model.
bool pl_move_base(flipper *f, const ref_array *assumed);
bool pl_take_base(flipper *f, const model *m);
// Negates each candidate that the base does not satisfy, and sets the verdicts that it can.
void pl_flip_candidates(flipper *f, const ref_array *assumed, ref_array *candidates,
                        uint8_t *verdicts);

#endif
