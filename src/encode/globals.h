// The lowering of global constraints. Each is lowered for one polarity at a time, and so may have
// helper variables. All of this ticks.
#ifndef PLSAT_ENCODE_GLOBALS_H
#define PLSAT_ENCODE_GLOBALS_H

#include "encode/encoder.h"
#include "formula/global.h"

// For a NODE_GLOBAL, which may be negated. It only leaves obligations.
void pl_lower_global(encoder *e, ref f, lit guard);

// For the partner: the parts of a lowering that it keeps beside a propagator.

// Each two tasks, or boxes, that cannot run together are apart.
void pl_lower_pairs(encoder *e, const node *n, lit guard);
// At most how many those are.
uint64_t pl_count_pairs(context *ctx, const node *n);
// Each node of a circuit has one successor and one predecessor.
void pl_lower_permutation(encoder *e, const node *circuit, lit guard);
// The formula that the operand, from 0, has the place `to`, from 0.
ref pl_leads_to(context *ctx, const node *n, uint32_t from, size_t to);

// The places, from 0, between the bounds of an operand.
typedef struct {
  uint32_t first, end;
} places;
places pl_places_of(const context *ctx, integer a, uint32_t count);

#endif
