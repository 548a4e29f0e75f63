// The *min-conflicts* value (Minton, Johnston, Philips and Laird, 1992) is best for the constraints
// that read the decision directly. One pass over them scores every value, and changes nothing.
#ifndef PLSAT_LOCAL_MOVES_MIN_CONFLICTS_H
#define PLSAT_LOCAL_MOVES_MIN_CONFLICTS_H

#include "local/moves/mover.h"

// Returns the best value other than the present one, or the present one if it finds no other.
int64_t pl_least_conflicting(mover *m, const decision *d);

#endif
