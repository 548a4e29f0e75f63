// Exact projected model counting. A portfolio can count again under other assumptions, and keeps
// its cache between counts.
#ifndef PLSAT_COUNT_PORTFOLIO_H
#define PLSAT_COUNT_PORTFOLIO_H

#include "base/natural.h"
#include "count/pb_formula.h"

typedef struct counting_portfolio counting_portfolio;

// With `eliminates`, it first removes defined variables, which can then no longer be assumed. It
// returns null after an error, and may pause.
counting_portfolio *pl_counting_portfolio_new(context *ctx, pb_source given, bool eliminates);
// Accepts null.
void pl_counting_portfolio_free(counting_portfolio *c);

const pb_formula *pl_counting_portfolio_formula(const counting_portfolio *c);
// Sets `count`, and then frees most of its memory. The portfolio is reusable after a count that was
// stopped, but after an error it can only be freed. It may pause.
void pl_counting_portfolio_run(counting_portfolio *c, const ref_array *assumed, natural *count);
// Appends the offset value of each item in an assignment that is drawn uniformly. The last run must
// have finished under the same assumptions, with a count above 0. It may pause.
void pl_counting_portfolio_draw(counting_portfolio *c, const ref_array *assumed, uint64_t *random,
                                weight_array *offsets);

#endif
