// The one model that every subsolver works on, and the way back from its solutions.
//
// Presolve has two stages. The first substitutes variables in the formulas and splits them into
// blocks. The second encodes each block, simplifies its clauses and rows, and splits it again if it
// is Boolean. An instance that was read from a file is one block, and has only the second stage.
#ifndef PLSAT_MODEL_PRESOLVED_H
#define PLSAT_MODEL_PRESOLVED_H

#include "base/statistics.h"
#include "model/encoding.h"
#include "model/presolve/simplify.h"
#include "model/presolve/split.h"
#include "model/presolve/substitution.h"

typedef struct {
  encoded_problem encoded;
  simplified reduced;      // It has the block's components.
  uint8_t *values;         // These are by variable of the encoded instance.
  const uint64_t *numbers; // These are by variable of its program.
} block;

// A zeroed one is empty.
typedef struct {
  formulation whole; // This is the given one after substitution. Its hard formulas are conjuncts.
  definition_array definitions;
  formulation_array formulations; // There is one for each block, unless an instance was given.
  ARRAY(block) blocks;
  wide offset; // This constant is added to the costs of the components.
  bool is_refuted;
  size_t size; // This is the sum of `pl_component_size`.
  model_size before, after;
} presolved_model;

// These three tick. The first makes `whole`, and the second does the rest for it. Its options are
// as for `pl_encode_problem`.
void pl_presolve_whole(context *ctx, presolved_model *m, const formulation *given);
void pl_presolve_blocks(context *ctx, presolved_model *m, bool bit_blasts, encoding preferred);
// `witness` is null or a solution. The block's `values` then have a solution that is no worse.
void pl_presolve_instance(context *ctx, presolved_model *m, const instance *given,
                          const uint8_t *witness);
void pl_presolved_free(context *ctx, presolved_model *m);

// The size of an instance that has not been presolved.
model_size pl_size_of_instance(const instance *p);
// Makes a model of the given formulas from the complete `values` and `numbers` of each block.
model *pl_postsolve(context *ctx, const presolved_model *m);
// Turns a model of `whole` into one of the given formulas. It must have room for each definition.
void pl_restore_definitions(const presolved_model *m, model *values);

#endif
