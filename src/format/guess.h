// Guesses the format of a file whose name does not give it.
#ifndef PLSAT_FORMAT_GUESS_H
#define PLSAT_FORMAT_GUESS_H

#include "format/scanner.h"

// These look at the first chunk, and consume only space.
bool pl_looks_like_opb(scanner *in);
bool pl_looks_like_flatzinc(scanner *in);

#endif
