// Exact counting of projected models. It can be asked again and again, under other assumptions, and
// keeps its cache from one time to the next.
#ifndef PLSAT_COUNT_CENSUS_H
#define PLSAT_COUNT_CENSUS_H

#include "base/natural.h"
#include "count/ledger.h"

typedef struct census census;

// Null after an error. Ticks.
census *pl_census_new(context *ctx, ledger_subject given);
// Takes null.
void pl_census_free(census *c);

const ledger *pl_census_ledger(const census *c);
// Sets `count`, and then gives back most of its memory. A count that is stopped leaves it fit for
// the next; after an error it can only be freed. Ticks.
void pl_census_count(census *c, const ref_array *assumed, natural *count);

#endif
