// In a sum, an integer of a thousand values is a thousand rungs to decide one by one, but only ten
// bits.
#ifndef PLSAT_COUNT_ORDER_ENCODINGS_H
#define PLSAT_COUNT_ORDER_ENCODINGS_H

#include "count/pb_formula.h"

// Spells in binary each variable that has a tall ladder, and is used mostly in rows. Its rungs go,
// but for those that are named, or in use otherwise. Ticks.
void pl_shorten_ladders(ledger *l);

#endif
