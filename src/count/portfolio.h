// Exact projected model counting. A portfolio can count again under other assumptions, and keeps
// its cache between counts.
#ifndef PLSAT_COUNT_PORTFOLIO_H
#define PLSAT_COUNT_PORTFOLIO_H

#include "base/natural.h"
#include "count/pb_formula.h"

typedef struct counting_portfolio counting_portfolio;

// Returns null after an error. It may pause.
counting_portfolio *pl_counting_portfolio_new(context *ctx, pb_source given);
// Accepts null.
void pl_counting_portfolio_free(counting_portfolio *c);

const pb_formula *pl_counting_portfolio_formula(const counting_portfolio *c);
// Sets `count`, and then frees most of its memory. The portfolio is reusable after a count that was
// stopped, but after an error it can only be freed. It may pause.
void pl_counting_portfolio_run(counting_portfolio *c, const ref_array *assumed, natural *count);

#endif
