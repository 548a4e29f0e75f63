// Uniform sampling: it counts the assignments of a projection, draws one, and extends it to a
// model.
#ifndef PLSAT_QUERY_UNIFORM_H
#define PLSAT_QUERY_UNIFORM_H

#include "query/query.h"

// With a check this is rejection sampling, so it is uniform over the assignments that have a model
// which the check accepts. It ticks, and sets `*found` if there is a model.
answer pl_draw_uniformly(query *q, const ref_array *over, uint64_t random, model **found);

#endif
