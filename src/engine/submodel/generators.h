// The generators of sub-models. Each frees about `size` decisions that belong together.
#ifndef PLSAT_ENGINE_SUBMODEL_GENERATORS_H
#define PLSAT_ENGINE_SUBMODEL_GENERATORS_H

#include "engine/submodel/neighbourhood.h"

typedef struct {
  bool (*applies)(const structure *s);
  void (*generate)(neighbourhood *n, uint64_t *random, size_t size); // It ticks.
} submodel_generator;

enum { SUBMODEL_GENERATORS = 6 };
extern const submodel_generator *const pl_submodel_generators[SUBMODEL_GENERATORS];
extern const submodel_generator pl_time_window, pl_some_resources, pl_route_segments;

// Frees the variable, with the rest of its group. Returns whether it is a decision that was not
// free.
bool pl_free_decision(neighbourhood *n, uint32_t variable);
// Frees the decisions that a few steps down from the atom reach.
void pl_free_below(neighbourhood *n, ref atom);

#endif
