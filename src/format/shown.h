// Determines the projection of a DIMACS file from all that the file says about it.
#ifndef PLSAT_FORMAT_SHOWN_H
#define PLSAT_FORMAT_SHOWN_H

#include "format/problem.h"

// Call it at the end of the file. `declared` is the header's number of shown variables, or is
// negative if it has none. The result is `p->remarks.shown`, or else an objection. It may pause.
void pl_choose_shown(scanner *in, problem *p, wide declared);

#endif
