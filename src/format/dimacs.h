// The parser of DIMACS CNF and WCNF.
#ifndef PLSAT_FORMAT_DIMACS_H
#define PLSAT_FORMAT_DIMACS_H

#include "format/problem.h"
#include "format/scanner.h"

// Fills in a problem whose `format` is the caller's best guess. Ticks.
void pl_parse_dimacs(scanner *in, problem *p);

#endif
