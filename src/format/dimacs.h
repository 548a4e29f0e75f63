// The parser of DIMACS CNF and WCNF.
#ifndef PLSAT_FORMAT_DIMACS_H
#define PLSAT_FORMAT_DIMACS_H

#include "format/problem.h"
#include "format/scanner.h"

// Returns whether the word may follow the `p` of a header, even in a format that is refused.
bool pl_names_dimacs_dialect(const char *word, size_t length);
// Fills in a problem whose `format` is the caller's best guess. It may pause.
void pl_parse_dimacs(scanner *in, problem *p);

#endif
