#include "api/checks.h"

#include "base/task.h"
#include "formula/number.h"

// A context that is shared with Lua may still hold the error of a function that Lua unwound.
api_call pl_api_enter(context *ctx) {
  pl_recover(ctx);
  pl_begin_call(ctx);
  if (pl_collection_due(ctx)) pl_collect(ctx);
  return (api_call){ctx, false};
}

bool pl_api_retry(api_call *call) {
  context *const ctx = call->ctx;
  if (ctx->status != PLSAT_ERROR_MEMORY || call->repeated) return false;
  call->repeated = true;
  pl_recover(ctx);
  if (pl_collect(ctx)) return true;
  ctx->status = PLSAT_ERROR_MEMORY;
  return false;
}

plsat_status pl_api_leave(context *ctx) {
  const plsat_status error = pl_recover(ctx);
  return error == PLSAT_TIMEOUT || error == PLSAT_INTERRUPTED ? PLSAT_ERROR_STOPPED : error;
}

bool pl_api_is_owned(const context *ctx, plsat_formula f) {
  const ref given = {f};
  if (pl_constant(given)) return true;
  if (pl_index(given) >= ctx->graph->nodes.size) return false;
  const node *const n = &ctx->graph->nodes.at[pl_index(given)];
  return n->pins && !pl_is_number(n);
}

ref pl_api_formula(context *ctx, plsat_formula f) {
  if (pl_api_is_owned(ctx, f)) return (ref){f};
  // The message of the error that produced PLSAT_INVALID is more useful than a new one.
  if (f == PLSAT_INVALID && *ctx->message && pl_ok(ctx)) ctx->status = PLSAT_ERROR_MISUSE;
  pl_fail(ctx, PLSAT_ERROR_MISUSE, "%u is not a formula of this context, or it has been released",
          f);
  return REF_FALSE;
}

void pl_api_formulas(context *ctx, const plsat_formula *formulas, size_t count, ref_array *out) {
  if (count && !formulas) {
    pl_fail(ctx, PLSAT_ERROR_MISUSE, "a list of %zu formulas is null", count);
    return;
  }
  for (size_t i = 0; i < count && pl_ok(ctx) && pl_tick(ctx, 1); i++)
    pl_keep(ctx, out, pl_api_formula(ctx, formulas[i]));
}
