// The syntax of FlatZinc, as "The MiniZinc Handbook" gives it. A file is read in one pass.
#ifndef PLSAT_FORMAT_FLATZINC_H
#define PLSAT_FORMAT_FLATZINC_H

#include "format/flatzinc_parts.h"
#include "format/scanner.h"

// A file that starts with '{' is read as JSON. Declarations of predicates are passed over. Ticks.
void pl_parse_flatzinc(scanner *in, flatzinc *out);
void pl_flatzinc_free(context *ctx, flatzinc *f);

#endif
