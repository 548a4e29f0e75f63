// A projection is the list of atoms whose values tell models apart. They are pinned, and none is
// negated or constant.
#ifndef PLSAT_QUERY_PROJECTION_H
#define PLSAT_QUERY_PROJECTION_H

#include "query/session.h"

// Being undefined counts as one more value.
void pl_project_onto(context *ctx, ref_array *atoms, integer a);
// Onto every variable of the formulas that hold in the session.
void pl_project_onto_all(const session *s, ref_array *atoms);

#endif
