// Turns a formulation into an instance. Its integers and global constraints become a program, or
// else are bit-blasted into clauses and rows.
#ifndef PLSAT_MODEL_ENCODING_H
#define PLSAT_MODEL_ENCODING_H

#include "model/formulation.h"

// A zeroed one can be freed. It must not move once it is in use.
typedef struct {
  instance instance;
  encoder encoder;
  struct translator *translator; // It owns the program, if there is one.
} encoded_problem;

// It ticks. `preferred` is the encoding of sums, and only counts when it bit-blasts.
void pl_encode_problem(context *ctx, encoded_problem *out, const formulation *given,
                       bool bit_blasts, encoding preferred);
void pl_encoded_free(context *ctx, encoded_problem *p);

#endif
