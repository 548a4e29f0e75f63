// Uniform draws that a session has made in advance. Where models are counted by enumeration, a draw
// takes a pass over them, so one pass makes many independent draws.
#ifndef PLSAT_QUERY_SPARE_DRAWS_H
#define PLSAT_QUERY_SPARE_DRAWS_H

#include "formula/graph.h"

typedef struct {
  uint64_t changes;        // of the session, when they were drawn
  ref_array over, assumed; // pinned: the question that they answer
  weight_array offsets;    // For each draw, this has the offset value of each item.
  size_t left;
} spare_draws;

// If a draw for that question is left, this moves it to the end of `offsets` and returns true.
bool pl_take_spare_draw(context *ctx, spare_draws *d, uint64_t changes, const ref_array *over,
                        const ref_array *assumed, weight_array *offsets);
void pl_spare_draws_free(context *ctx, spare_draws *d);

#endif
