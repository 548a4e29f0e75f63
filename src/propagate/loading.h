// Making a theory, and adding to it. The solver must be at level 0.
#ifndef PLSAT_PROPAGATE_LOADING_H
#define PLSAT_PROPAGATE_LOADING_H

#include "propagate/domains.h"

// The source and the sink must outlive it. Null after an error.
theory *pl_theory_new(context *ctx, const program *source, sink *s, bool takes_rows, uint64_t seed);
void pl_theory_free(theory *t);

// Whether the source has grown since it was last loaded.
bool pl_theory_lags(const theory *t);
// Ticks, and can carry on after a tick that has failed.
void pl_theory_load(theory *t);
// The theory's view for one of the source's, which must have been loaded. A literal gets a variable
// the first time.
view pl_view_in(theory *t, view v);

#endif
