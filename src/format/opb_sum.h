// The sums of OPB and WBO. A term is a sign, a coefficient and a product, of which any one may be
// enough.
#ifndef PLSAT_FORMAT_OPB_SUM_H
#define PLSAT_FORMAT_OPB_SUM_H

#include "format/names.h"
#include "format/opb_tokens.h"
#include "formula/linear.h"

typedef struct {
  opb_tokens tokens;
  name_table names;
  // The sum that was read last.
  linear sum;
  ref_array products; // pinned, as reading pauses
  // How often it went on to a new line, and what it had before the first such term.
  size_t breaks, terms_before_break;
  wide constant_before_break;
  // The names of its first term, if that has neither sign nor coefficient.
  index_array bare;
} sum_reader;

// Reads up to a token that starts no term. `introduced` says that a goal comes before it.
bool pl_read_sum(sum_reader *r, bool introduced);
// Fails unless the number that was accepted last is within the limit, which is 2^63-1 or 2^64-1.
bool pl_check_width(scanner *in, const char *what, wide value, wide limit);
void pl_sum_reader_free(sum_reader *r);

#endif
