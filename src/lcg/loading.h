// Making a theory, and adding to it. The solver must be at level 0.
#ifndef PLSAT_LCG_LOADING_H
#define PLSAT_LCG_LOADING_H

#include "backend/backend.h"
#include "lcg/domains.h"

// Gives the backend a theory, or loads the new part of the program into its theory. The program and
// the sink, which numbers the literals that the search makes, must be the same each time and must
// outlive the backend. It ticks, and can be called again after a tick has failed.
void pl_backend_load(backend *b, const program *p, sink *s, bool with_rows);
// Maps a loaded view of the program to the theory's. A literal gets a variable the first time.
view pl_view_in(theory *t, view v);

#endif
