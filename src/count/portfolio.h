// Exact counting of projected models. It can be asked again and again, under other assumptions, and
// keeps its cache from one time to the next.
#ifndef PLSAT_COUNT_PORTFOLIO_H
#define PLSAT_COUNT_PORTFOLIO_H

#include "base/natural.h"
#include "count/pb_formula.h"

typedef struct counting_portfolio counting_portfolio;

// Null after an error. Ticks.
counting_portfolio *pl_counting_portfolio_new(context *ctx, ledger_subject given);
// Takes null.
void pl_counting_portfolio_free(counting_portfolio *c);

const ledger *pl_counting_portfolio_formula(const counting_portfolio *c);
// Sets `count`, and then gives back most of its memory. A count that is stopped leaves it fit for
// the next; after an error it can only be freed. Ticks.
void pl_counting_portfolio_run(counting_portfolio *c, const ref_array *assumed, natural *count);

#endif
