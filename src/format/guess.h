// Telling OPB from DIMACS, for a file whose name does not.
#ifndef PLSAT_FORMAT_GUESS_H
#define PLSAT_FORMAT_GUESS_H

#include "format/scanner.h"

// Looks at the first chunk, and consumes only space.
bool pl_looks_like_opb(scanner *in);

#endif
