// Decides most backbone candidates without a SAT call. Starting from a base model, it flips one
// candidate and repairs the constraints that this violates. In a loosely constrained problem, such
// as a product line, the repair is a patch of a few variables, whereas a SAT call would assign them
// all. When the assumptions change, the base moves by a patch too, and the patches that do not
// touch it stay valid.
#ifndef PLSAT_QUERY_FLIPS_H
#define PLSAT_QUERY_FLIPS_H

#include "count/pb_formula.h"

typedef struct flipper flipper;

typedef enum { VERDICT_OPEN, VERDICT_FORCED, VERDICT_FREE } verdict;

// Accepts null.
void pl_flipper_free(flipper *f);
const pb_formula *pl_flipper_formula(const flipper *f);

// The functions below may pause. After an error the flipper can only be freed.

// The formulas must be satisfiable, and `given.named` must include all assumptions and candidates.
flipper *pl_flipper_new(context *ctx, pb_source given);
// These two return whether they found a base that satisfies the assumptions. The first repairs the
// previous base, and the second starts from a model that satisfies them.
bool pl_move_base(flipper *f, const ref_array *assumed);
bool pl_take_base(flipper *f, const model *m);
// Negates each candidate that is false in the base, and sets the verdicts that it can prove.
void pl_flip_candidates(flipper *f, const ref_array *assumed, ref_array *candidates,
                        uint8_t *verdicts);

#endif
