// At most one of some literals holds, unless `guard` does.
#ifndef PLSAT_ENCODE_AT_MOST_ONE_H
#define PLSAT_ENCODE_AT_MOST_ONE_H

#include "encode/sink.h"

void pl_at_most_one_pairwise(sink *s, const lit *lits, size_t count, lit guard);
// About two clauses a literal.
void pl_at_most_one_product(sink *s, const lit *lits, size_t count, lit guard);

#endif
