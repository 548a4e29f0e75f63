// Splits a problem into components, which share no variable. Large components are solved apart,
// because their search times would multiply. Tiny ones are solved in batches, because each has a
// set-up cost. The functions tick.
#ifndef PLSAT_MODEL_PRESOLVE_SPLIT_H
#define PLSAT_MODEL_PRESOLVE_SPLIT_H

#include "model/component.h"
#include "model/formulation.h"

typedef ARRAY(formulation) formulation_array;

// No constraint may be empty. A variable that is in no constraint is in no component.
void pl_split_instance(context *ctx, const instance *whole, component_array *out);
// Moves the contents of `whole`, whose hard formulas must be conjuncts, into one or more
// formulations. All components without integers stay together, to be split once they are encoded.
void pl_split_formulas(context *ctx, formulation *whole, formulation_array *out);

// Numbers the batches, from 0. Set the first two fields and zero the rest.
typedef struct {
  const context *ctx;
  uint64_t total; // This is the size of all components together.
  uint32_t count, open_batch;
  uint64_t room; // This is what the open batch can still take.
} batcher;

// The batch for the next component, whose size is counted in Boolean variables or in bits.
uint32_t pl_next_batch(batcher *b, uint64_t size);

#endif
