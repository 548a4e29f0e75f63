// What the functions of plsat.h share.
#ifndef PLSAT_API_CHECKS_H
#define PLSAT_API_CHECKS_H

#include "formula/graph.h"

// One call of the C interface. The graph is collected only at its start and before a retry.
typedef struct {
  context *ctx;
  bool repeated;
} api_call;

api_call pl_api_enter(context *ctx);
// Returns true, and clears the error, if the call ran out of memory and a collection has made room.
bool pl_api_retry(api_call *call);
// Returns the pending error as the interface names it, and clears it.
plsat_status pl_api_leave(context *ctx);

// Fails and returns REF_FALSE unless the caller owns the formula.
ref pl_api_formula(context *ctx, plsat_formula f);
// The same for a list, which it appends to `out` and pins.
void pl_api_formulas(context *ctx, const plsat_formula *formulas, size_t count, ref_array *out);
bool pl_api_is_owned(const context *ctx, plsat_formula f);

#endif
