// From formulas and an objective to an instance: with a program if they have quantities and the
// solver can propagate, and otherwise lowered.
#ifndef PLSAT_ENGINE_ENCODING_H
#define PLSAT_ENGINE_ENCODING_H

#include "backend/backend.h"
#include "encode/instance.h"

// The cost is the constant, the value of the objective, and the weight of the soft formulas that
// are false.
typedef struct formulation {
  const ref_array *hard;
  const soft_list *soft;
  ref objective; // an atom
  wide constant;
} formulation;

// Zeroed, it can be freed. It must not move once it is in use.
typedef struct {
  instance instance;

  encoder encoder;
  formulation source;            // with a program: its whole cost as one objective, which is pinned
  struct translator *translator; // it has the program
} encoded_problem;

// Ticks. A named encoding lowers everything.
void pl_encode_problem(context *ctx, encoded_problem *out, formulation given,
                       const solver_choice *choice, encoding preferred);
void pl_encoded_free(context *ctx, encoded_problem *p);

#endif
