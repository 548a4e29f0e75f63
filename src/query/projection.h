// A projection is the list of atoms whose values distinguish models. They are pinned, and none is
// negated or constant.
#ifndef PLSAT_QUERY_PROJECTION_H
#define PLSAT_QUERY_PROJECTION_H

#include "query/session.h"

// Adds an integer to the projection. Being undefined counts as one more value.
void pl_project_onto(context *ctx, ref_array *atoms, integer a);
// Adds every variable of the session's formulas.
void pl_project_onto_all(const session *s, ref_array *atoms);

#endif
