// What a global constraint uses to decompose itself. A constraint is decomposed in one polarity at
// a time, so it may introduce auxiliary variables. Most are a conjunction of parts, which are added
// one by one; the negation is then derived here. These functions tick, and only leave obligations.
#ifndef PLSAT_ENCODE_DECOMPOSITION_H
#define PLSAT_ENCODE_DECOMPOSITION_H

#include "encode/encoder.h"
#include "formula/global.h"

// Unless `guard` is true, `f` must hold. It is a NODE_GLOBAL, which may be negated.
typedef struct decomposition {
  encoder *encoder;
  ref f;
  lit guard;
  lit_array violations; // If `f` is negated, each part has a literal that implies its negation.
} decomposition;

void pl_decompose_global(encoder *e, ref f, lit guard);
void pl_add_part(decomposition *d, ref part);
// A constraint that writes its own clauses for both polarities takes the guard, and adds no parts.
lit pl_take_guard(decomposition *d);

// For operands that are positions in a list of `count`. This restricts all of them to 1..count.
void pl_add_position_bounds(decomposition *d, const node *n, uint32_t count);
// Returns the first position from `from` on that the operand can take, or `count`. Both count from
// 0.
uint32_t pl_next_position(const context *ctx, integer a, uint32_t from, uint32_t count);

#endif
