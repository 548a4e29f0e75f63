// Separation: finding rows for a relaxation.
#ifndef PLSAT_LP_CUTS_H
#define PLSAT_LP_CUTS_H

#include "lp/relaxation.h"

// Each of these adds rows that the present solution violates, and returns how many.

// The instance's own constraints.
size_t pl_add_violated(relaxation *r);
// After that: rows that hold for every whole solution.
size_t pl_add_cuts(relaxation *r);

#endif
