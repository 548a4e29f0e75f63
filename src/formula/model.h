// A model is the set of its true variables, known by key, so it keeps no node and no solver alive.
// Every other formula is evaluated from those.
#ifndef PLSAT_FORMULA_MODEL_H
#define PLSAT_FORMULA_MODEL_H

#include "base/object.h"
#include "base/sparse.h"
#include "formula/integer.h"

typedef struct plsat_model {
  object object;
  sparse known; // values of the nodes evaluated since the graph was last collected
  uint64_t collections;
  size_t slots; // a power of two
  uint64_t keys[];
} model;

// An all-false model with room for `count` true variables.
model *pl_model_new(context *ctx, size_t count);
void pl_model_set(model *m, uint64_t key);

bool pl_model_has(const model *m, uint64_t key);
// Both tick, and give any value once a tick has failed.
bool pl_evaluate(model *m, ref f);
wide pl_evaluate_integer(model *m, integer a);

#endif
