// Making a theory, and adding to it. The solver must be at level 0.
#ifndef PLSAT_LCG_LOADING_H
#define PLSAT_LCG_LOADING_H

#include "backend/backend.h"
#include "lcg/domains.h"

// Gives the backend a theory, or loads what is new in the program into the one that it has. The
// program must be the same each time, and so must the sink, which numbers the literals that the
// search makes. Both must outlive the backend. Ticks, and can carry on after a tick that has
// failed.
void pl_backend_load(backend *b, const program *p, sink *s, bool with_rows);
// The theory's view for one of the source's, which must have been loaded. A literal gets a variable
// the first time.
view pl_view_in(theory *t, view v);

#endif
