// In a sum, an integer with 1,000 values has 1,000 bound literals to branch on, but only ten bits.
#ifndef PLSAT_COUNT_ORDER_ENCODINGS_H
#define PLSAT_COUNT_ORDER_ENCODINGS_H

#include "count/pb_formula.h"

// Re-encodes in binary each wide order-encoded integer that is used mostly in rows. Only the bound
// literals that are named or used elsewhere stay. It may pause.
void pl_reencode_in_binary(pb_formula *l);
// Given values for the binary digits, this sets the bound literals that they replaced.
void pl_restore_order_encodings(const pb_formula *l, uint8_t *values);

#endif
