// The sums of OPB and WBO. A term is a sign, a coefficient and a product, or any part of that.
#ifndef PLSAT_FORMAT_OPB_SUM_H
#define PLSAT_FORMAT_OPB_SUM_H

#include "format/names.h"
#include "format/opb_tokens.h"
#include "formula/big_coefficients.h"

typedef struct {
  opb_tokens tokens;
  name_table names;
  // The sum that was read last.
  linear sum;
  big_sum large;      // its terms with coefficients past 2^63-1
  bigint number;      // working space
  ref_array products; // pinned, as reading pauses
  size_t terms;       // as they were written
  // The number of line breaks between its terms, and its contents before the first break.
  size_t breaks, terms_before_break, large_before_break;
  wide constant_before_break;
  // The names of its first term, if that has neither sign nor coefficient.
  index_array bare;
} sum_reader;

// Reads up to a token that starts no term. `introduced` says that the sum follows "min:" or "max:".
bool pl_read_sum(sum_reader *r, bool introduced);
void pl_add_big_term(sum_reader *r, ref formula, const bigint *coefficient);
// Adds a term whose coefficient is the last accepted number, or its negative.
void pl_add_scanned_term(sum_reader *r, ref formula, wide coefficient);
void pl_sum_reader_free(sum_reader *r);

#endif
