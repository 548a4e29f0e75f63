// The parser of OPB and WBO.
#ifndef PLSAT_FORMAT_OPB_H
#define PLSAT_FORMAT_OPB_H

#include "format/problem.h"
#include "format/scanner.h"

// Fills in a problem whose `format` is the caller's best guess. Ticks.
void pl_parse_opb(scanner *in, problem *p);

#endif
